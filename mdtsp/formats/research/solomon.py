"""Solomon's files, and Gehring and Homberger's, which have the same layout."""

import re
from itertools import islice

from mdtsp.formats.contents import Contents, Notes, give_distinct_ids, numbered_fleet
from mdtsp.formats.limits import MAX_PLACES, check_place_count, check_vehicle_count
from mdtsp.formats.lines import Line, lines_of
from mdtsp.formats.options import ReadOptions
from mdtsp.problem import InputError

_LAYOUT = "id x y demand ready due service"
_FLEET = re.compile(r"\bNUMBER[\s:=]+(?:CAPACITY\s+)?(\S+)", re.IGNORECASE)
_END_MARK = "999"  # with nothing but zeros after it, in the files for one vehicle


def read_solomon(text: str, options: ReadOptions, notes: Notes) -> Contents:
    lines = list(islice(lines_of(text), MAX_PLACES + 20))
    heading = next((n for n, line in enumerate(lines) if "XCOORD" in line.text.upper()), None)
    if heading is None or not (rows := lines[heading + 1 :]):
        raise InputError('Solomon\'s format needs a row for each place, under "CUST NO. XCOORD.".')
    check_place_count(len(rows))
    if rows[1:] and rows[-1].words[0] == _END_MARK and not rows[-1].text[3:].strip("0. \t"):
        rows.pop()
    places = [row.place() | {"service_time": _service_time(row)} for row in rows]
    give_distinct_ids(places, notes)
    name = lines[0].text if heading and len(lines[0].words) == 1 else None
    contents = Contents(places[1:], places[:1], name=name)
    if fleet := _FLEET.search("\n".join(line.text for line in lines[:heading])):
        line = next(line for line in lines if "NUMBER" in line.text.upper())
        count = line.whole(fleet[1], "the number of vehicles", 1)
        check_vehicle_count(count)
        contents.vehicles = numbered_fleet(places[:1] * count)
    notes.understood.append("Solomon file, with its service times and unrounded distances")
    notes.left_out(["capacities", "demands", "time windows"])
    return contents


def _service_time(row: Line) -> float:
    return row.real(row.expect(7, _LAYOUT, 7)[6], "a service time", 0)
