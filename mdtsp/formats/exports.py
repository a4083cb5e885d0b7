"""The way out: the formats that results and instances are saved in, by file suffix."""

import re
from collections.abc import Callable, Sequence
from importlib import import_module
from pathlib import PurePath
from typing import Any, NamedTuple

from mdtsp.formats.documents.json_text import json_bytes
from mdtsp.formats.documents.large_tables import document_with_arrays
from mdtsp.formats.files import PathLike
from mdtsp.formats.limits import check_file_size, check_table_entries
from mdtsp.problem import InputError, Instance, Result

XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


class Export(NamedTuple):
    label: str
    mime: str
    write: Callable[[Any], bytes]
    is_map: bool = False

    def suits(self, instance: Instance) -> bool:
        return not self.is_map or _is_on_the_globe(instance)


def _as_json(subject: Instance | Result) -> bytes:
    """Nothing is written that could not be opened again."""
    instance = subject.instance if isinstance(subject, Result) else subject
    check_table_entries(sum(table.size for table in instance.tables()))
    data = json_bytes(document_with_arrays(subject))
    check_file_size(len(data), " to be written", head=data)
    return data


def _lazy(module: str, function: str) -> Callable[[Any], bytes]:
    return lambda subject: getattr(import_module(f"mdtsp.formats.{module}"), function)(subject)


EXPORTS = {
    ".json": Export("Result (JSON)", "application/json", _as_json),
    ".csv": Export("Stop list (CSV)", "text/csv", _lazy("writers.stop_list", "as_csv")),
    ".xlsx": Export("Stop list (Excel)", XLSX, _lazy("writers.stop_list", "as_xlsx")),
    ".geojson": Export(
        "GeoJSON", "application/geo+json", _lazy("writers.maps", "as_geojson"), True
    ),
    ".gpx": Export("GPX", "application/gpx+xml", _lazy("writers.maps", "as_gpx"), True),
    ".kml": Export(
        "KML", "application/vnd.google-earth.kml+xml", _lazy("writers.maps", "as_kml"), True
    ),
}
INSTANCE_EXPORTS = {
    ".json": Export("Instance (JSON)", "application/json", _as_json),
    ".csv": Export("Instance (CSV)", "text/csv", _lazy("tables.kinds.saved_instance", "as_csv")),
}


def exports_for(result: Result) -> dict[str, Export]:
    """The exports that suit a result. With no plan, only JSON has anything to say."""
    return {
        suffix: export
        for suffix, export in EXPORTS.items()
        if export.suits(result.instance) and (result.routes or suffix == ".json")
    }


def export_to(
    path: PathLike, exports: dict[str, Export], instance: Instance, for_flying: Sequence[str] = ()
) -> Export:
    """The export that a path's suffix asks for; JSON where it has none.

    `for_flying` are the suffixes of missions, if the caller writes those too.
    """
    suffix = PurePath(path).suffix.lower() or ".json"
    suitable = [name for name, export in exports.items() if export.suits(instance)]
    choices = ", ".join([*suitable, *(for_flying if instance.kind == "geographic" else ())])
    if suffix not in exports:
        raise InputError(f"{path}: cannot write {suffix} files. End the name in one of {choices}.")
    if not exports[suffix].suits(instance):
        raise InputError(
            f"{path}: {exports[suffix].label} needs latitudes and longitudes, which this "
            f"instance lacks. End the name in one of {choices}."
        )
    return exports[suffix]


def file_stem(instance: Instance) -> str:
    """The instance's name, made safe for a file."""
    return re.sub(r"[^\w-]+", "-", instance.name).strip("-")[:60] or "instance"


def _is_on_the_globe(instance: Instance) -> bool:
    if instance.kind != "matrix":
        return instance.kind == "geographic"
    ends = [vehicle.end for vehicle in instance.vehicles if not isinstance(vehicle.end, str)]
    depots = [vehicle.depot for vehicle in instance.vehicles]
    positions = (*depots, *ends, *(target.position for target in instance.targets))
    return all(position.lat is not None for position in positions)
