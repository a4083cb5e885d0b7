"""`write`: what `-o` does, from Python."""

import os
import warnings
from collections.abc import Iterable
from pathlib import Path

from mdtsp.formats.exports import EXPORTS
from mdtsp.formats.files import PathLike
from mdtsp.formats.missions.writing.altitudes import NOT_FLYING
from mdtsp.problem import InputError, Instance, Result
from mdtsp.problem.errors import quote
from mdtsp.saving.outputs import Outputs, write_instance

Altitude = float | str | Iterable[float | None]


def write(
    subject: Result | Instance, path: PathLike, *, altitude: Altitude | None = None
) -> list[Path]:
    """Save a result or an instance in the format that the suffix names, and return the files.

    A result goes to .json, .csv, .xlsx, .geojson, .gpx, .kml or .html, and an instance to .json or
    .csv. For a drone mission of each sortie, end the name in .plan, .waypoints, .litchi.csv or
    .zip, and give the `altitude` in metres above take-off: one for all, or one for each vehicle,
    with None for one that does not fly. Any caution is a `UserWarning`.
    """
    if not isinstance(subject, Result | Instance):
        raise InputError(f"write takes a result or an instance first, not {quote(subject)}.")
    if not isinstance(path, str | os.PathLike) or not (name := os.fsdecode(path)) or "\0" in name:
        raise InputError(f"Expected the path of a file, not {quote(path)}.")
    if isinstance(subject, Instance):
        if altitude is not None:
            raise InputError("altitude: an instance has no missions. Solve it, and write that.")
        write_instance(subject, name)
        return [Path(name)]
    if not subject.routes and EXPORTS.get(Path(name).suffix.lower() or ".json") != EXPORTS[".json"]:
        raise InputError(
            f"{name}: there is no plan to write, so only .json will do. {subject.message or ''}"
        )
    cautions: list[str] = []
    outputs = Outputs(
        [name], _text(altitude), subject.instance, (), lambda _: None, cautions.append
    )
    outputs.save(subject)
    for caution in cautions:
        warnings.warn(caution, stacklevel=2)
    return outputs.written


def _text(altitude: Altitude | None) -> str | None:
    """As the flag has it."""
    if altitude is None or isinstance(altitude, str):
        return altitude
    if isinstance(altitude, dict | set):
        raise InputError("altitude: give one height, or a list in the order of the vehicles.")
    heights = altitude if isinstance(altitude, Iterable) else [altitude]
    return ",".join(NOT_FLYING if height is None else str(height) for height in heights)
