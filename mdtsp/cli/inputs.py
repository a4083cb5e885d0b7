"""The flags that say how to read a file, which `solve` and `convert` share."""

import sys
from typing import Annotated, Any

import typer

from mdtsp.cli.reporting import say, warn
from mdtsp.formats import Reading, read_bytes, read_file
from mdtsp.formats.limits import MAX_FILE_BYTES
from mdtsp.formats.options import COLUMN_FIELDS, FORMATS, OPTION_NAMES


def _fleet(name: str, metavar: str, text: str) -> Any:
    return typer.Option(name, metavar=metavar, help=text, rich_help_panel="Fleet")


def _guess(name: str, metavar: str | None, text: str) -> Any:
    return typer.Option(name, metavar=metavar, help=text, rich_help_panel="Reading the file")


File = Annotated[
    str, typer.Argument(metavar="FILE", help="Any readable file, or - for standard input.")
]
Vehicles = Annotated[int | None, _fleet("--vehicles", "N", "How many; dealt to depots in turn.")]
Speeds = Annotated[
    str | None, _fleet("--speeds", "LIST", "One for each vehicle (1,1.5,2), or one for all.")
]
Depot = Annotated[list[str] | None, _fleet("--depot", "ID", "A place to start from. Repeatable.")]
Fleet = Annotated[str | None, _fleet("--fleet", "FILE", "A table or JSON list of vehicles.")]
Format = Annotated[str | None, _guess("--format", "NAME", f"One of {', '.join(FORMATS)}.")]
Encoding = Annotated[str | None, _guess("--encoding", "NAME", "Such as utf-8 or cp1250.")]
Separator = Annotated[str | None, _guess("--separator", "CHAR", "A character, tab or space.")]
Decimal = Annotated[str | None, _guess("--decimal", "MARK", "point or comma.")]
Sheet = Annotated[str | None, _guess("--sheet", "NAME", "The sheet that holds the places.")]
HeaderRow = Annotated[int | None, _guess("--header-row", "N", "Counted from 1; 0 for none.")]
Column = Annotated[
    list[str] | None,
    _guess(
        "--column",
        "FIELD=HEADING",
        "Take a field from a column, by heading or number; with no heading, ignore the field. "
        f"Repeatable. Fields: {', '.join(COLUMN_FIELDS)}.",
    ),
]
Coordinates = Annotated[
    str | None, _guess("--coordinates", "KIND", "geographic (degrees) or planar.")
]
Rounding = Annotated[
    str | None, _guess("--rounding", "RULE", "Of planar distances: none, nearest, up or att.")
]
SkipBadRows = Annotated[bool, _guess("--skip-bad-rows", None, "Warn of bad rows, and go on.")]


def read_input(file: str, context: typer.Context) -> Reading:
    """Read the file as the command's flags ask, and say what was understood."""
    options = {name: context.params[name] for name in OPTION_NAMES}
    if file == "-":
        reading = read_bytes(sys.stdin.buffer.read(MAX_FILE_BYTES + 1), "stdin", **options)
    else:
        reading = read_file(file, **options)
    say(f"Read {file}: {'; '.join(reading.understood)}.")
    for warning in reading.warnings:
        warn(warning)
    return reading
