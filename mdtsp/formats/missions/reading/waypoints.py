"""The plain-text missions of Mission Planner and MAVProxy, which start with "QGC WPL"."""

from itertools import islice

from mdtsp.formats.contents import Contents, Notes
from mdtsp.formats.limits import MAX_PLACES
from mdtsp.formats.lines import Line, lines_of
from mdtsp.formats.missions.reading.steps import Step, read_steps
from mdtsp.formats.options import ReadOptions

_LAYOUT = "index current frame command p1 p2 p3 p4 latitude longitude height continue"


def read_waypoints(text: str, options: ReadOptions, notes: Notes) -> Contents:
    rows = list(islice(lines_of(text), 1, MAX_PLACES + 3))
    steps = [_step(row) for row in rows]
    has_home = bool(rows) and _words(rows[0])[0] == "0"
    notes.understood.append("Mission Planner mission")
    return read_steps(steps[0] if has_home else None, steps[has_home:], None, notes)


def _words(row: Line) -> list[str]:
    """Commas stand between the fields, or else inside the numbers."""
    text = row.text.replace(",", "." if len(row.words) >= 11 and ", " not in row.text else " ")
    return Line(row.number, text).expect(11, _LAYOUT, 12)


def _step(row: Line) -> Step:
    words = _words(row)
    parameters = [0.0 if w.lower() == "nan" else row.real(w, "a number") for w in words[4:11]]
    command, frame = row.whole(words[3], "a command"), row.whole(words[2], "a frame")
    return Step(f"line {row.number}", command, frame, parameters)
