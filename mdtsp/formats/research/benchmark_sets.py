"""The plain-text formats of the min-max benchmarks, and Cordeau's."""

from collections.abc import Iterator
from itertools import islice

from mdtsp.formats.contents import Contents, Fields, Notes, give_distinct_ids, numbered_fleet
from mdtsp.formats.limits import MAX_PLACES, check_place_count, check_vehicle_count
from mdtsp.formats.lines import Line, lines_of
from mdtsp.formats.options import ReadOptions
from mdtsp.formats.research.tsplib.rules import RULES, under_rule
from mdtsp.problem import InputError
from mdtsp.problem.errors import counted, quote

_CORDEAU_MULTI_DEPOT, _CORDEAU_TIME_WINDOWS = 2, 6


def read_multi_depot(text: str, options: ReadOptions, notes: Notes) -> Contents:
    header, rows = _header_and_rows(text)
    name, targets, depots = header.expect(3, "name targets depots")[:3]
    depot_count = header.whole(depots, "the number of depots", 1)
    _check_count(header, rows, depot_count + header.whole(targets, "the number of targets"))
    contents = Contents([row.place(most=4) for row in rows[depot_count:]], name=name)
    homes: list[Fields] = []
    for row in rows[:depot_count]:
        count = row.whole(row.expect(4, "id x y vehicles", 4)[3], "the number of vehicles")
        check_vehicle_count(len(homes) + count)
        contents.depots.append({**row.place(), "id": f"d{row.words[0]}"})
        homes += [contents.depots[-1]] * count
    contents.vehicles = numbered_fleet(homes)
    give_distinct_ids(contents.targets, notes)
    notes.understood.append("Min-max multi-depot benchmark, with unrounded distances")
    return contents


def read_single_depot(text: str, options: ReadOptions, notes: Notes) -> Contents:
    header, rows = _header_and_rows(text)
    name, weights, *counts = header.expect(3, "name EUC_2D nodes vehicles", 4)
    rule = weights.upper()
    if rule not in RULES or "3D" in rule:
        flat = ", ".join(known for known in RULES if "3D" not in known)
        raise header.fault(f"the distance rule {quote(weights)} is not one of {flat}.")
    if len(counts) == 2:
        nodes = header.whole(counts[0], "the number of nodes")
        if len(rows) != nodes + 1:  # some published files leave the depot out of the count
            _check_count(header, rows, nodes)
    count = header.whole(counts[-1], "the number of vehicles", 1)
    check_vehicle_count(count)
    places = [row.place(most=3) for row in rows]
    give_distinct_ids(places, notes)
    if rule == "EUC_2D":  # unrounded in these benchmarks, unlike in TSPLIB
        notes.understood.append("Min-max single-depot benchmark, with unrounded distances")
        return Contents(places[1:], places[:1], numbered_fleet(places[:1] * count), name)
    notes.understood.append("Min-max single-depot benchmark")
    points = [[place["x"], place["y"]] for place in places]
    contents = under_rule(rule, [place["id"] for place in places], points, options, notes)
    contents.name, contents.depots = name, [contents.targets.pop(0)]
    contents.vehicles = numbered_fleet(contents.depots * count)
    return contents


def read_cordeau(text: str, options: ReadOptions, notes: Notes) -> Contents:
    header, rows = _header_and_rows(text)
    words = header.expect(4, "type vehicles customers depots", 4)
    kind, per_depot, customers, depots = (header.whole(word, "each field") for word in words)
    if kind not in (_CORDEAU_MULTI_DEPOT, _CORDEAU_TIME_WINDOWS):
        raise header.fault(
            f"Cordeau's type {kind} is not a multi-depot problem. Only types 2 and 6 are read."
        )
    _check_count(header, rows, customers + 2 * depots)
    check_vehicle_count(per_depot * depots)
    contents = Contents([], [row.place() for row in rows[depots + customers :]])
    for row in rows[depots : depots + customers]:
        service = row.real(row.expect(5, "id x y service demand …")[3], "a service time", 0)
        contents.targets.append({**row.place(), "service_time": service})
    for row, depot in zip(rows, contents.depots, strict=False):
        duration = row.real(row.expect(2, "duration capacity", 2)[0], "a duration", 0)
        contents.vehicles += numbered_fleet([depot] * per_depot, max_time=duration or None)
    for number, vehicle in enumerate(contents.vehicles, 1):
        vehicle["id"] = f"v{number}"
    give_distinct_ids(contents.targets, notes)
    notes.understood.append("Cordeau multi-depot file, with its service times and route limits")
    windows = ["time windows"] if kind == _CORDEAU_TIME_WINDOWS else []
    notes.left_out(["capacities", "demands", *windows])
    return contents


def _header_and_rows(text: str) -> tuple[Line, list[Line]]:
    lines: Iterator[Line] = lines_of(text)
    header = next(lines, Line(1, ""))
    rows = list(islice(lines, MAX_PLACES + 1))
    check_place_count(len(rows))
    if not rows:
        raise header.fault("nothing follows the header. Add the places.")
    return header, rows


def _check_count(header: Line, rows: list[Line], promised: int) -> None:
    if len(rows) != promised:
        raise InputError(
            f"line {header.number}: the header promises {counted(promised, 'more line')}, but "
            f"{len(rows):,} follow{'s' * (len(rows) == 1)}. "
            "Correct the header, or fetch the whole file again."
        )
