"""Keeping the positions' nodes and the profiles' tables in step, as the fleet changes."""

from collections.abc import Iterator

import numpy as np

from mdtsp.formats.contents import Fields
from mdtsp.formats.limits import check_matrix_size
from mdtsp.problem.errors import InputError, quote
from mdtsp.problem.profile import TABLES


def homes_of(vehicle: Fields) -> list[tuple[str, Fields]]:
    """Its depot, and its end if that is a position."""
    return [(key, vehicle[key]) for key in ("depot", "end") if isinstance(vehicle.get(key), dict)]


def positions_in(document: Fields) -> Iterator[Fields]:
    for vehicle in document["vehicles"]:
        yield from (position for _, position in homes_of(vehicle))
    yield from document["targets"]


def coordinates_of(position: Fields) -> str:
    return repr([position.get(axis) for axis in ("x", "y", "lat", "lon")])


def table_size(profiles: dict[str, Fields]) -> int:
    return next((len(each[t]) for each in profiles.values() for t in TABLES if t in each), 0)


def drop_nodes(document: Fields) -> None:
    for position in positions_in(document):
        position.pop("node", None)


def number_nodes(document: Fields) -> int:
    """Where there is no table yet: a node for each target, depot and end. Return how many."""
    homes: dict[str, int] = {}
    for vehicle in document["vehicles"]:
        for _, position in homes_of(vehicle):
            key = repr((position.get("name"), coordinates_of(position)))
            position["node"] = homes.setdefault(key, len(homes))
    for node, target in enumerate(document["targets"], len(homes)):
        target["node"] = node
    check_matrix_size(count := len(homes) + len(document["targets"]))
    return count


def extend_tables(document: Fields, in_file: list[Fields]) -> None:
    """Give a node to each new depot and end. The tables have no way there."""
    profiles = document["profiles"]
    size = table_size(profiles)
    known = {
        coordinates_of(p): p["node"] for p in (*in_file, *positions_in(document)) if "node" in p
    }
    new: dict[str, int] = {}
    for vehicle in document["vehicles"]:
        profile = profiles.get(vehicle.get("profile"), {})
        for field, position in homes_of(vehicle):
            if "node" not in position:
                key = coordinates_of(position)
                position["node"] = (
                    known[key] if key in known else new.setdefault(key, size + len(new))
                )
                if key in new and any(table in profile for table in TABLES):
                    raise _out_of_table(vehicle, field, profile)
    check_matrix_size(size + len(new))
    for name, profile in profiles.items() if new else ():
        tables = {table: _padded(profile[table], len(new)) for table in TABLES if table in profile}
        profiles[name] = profile | tables


def _padded(matrix: np.ndarray, count: int) -> np.ndarray:
    padded = np.pad(matrix, (0, count), constant_values=np.inf)
    added = np.arange(len(matrix), len(padded))
    padded[added, added] = 0
    return padded


def _out_of_table(vehicle: Fields, field: str, profile: Fields) -> InputError:
    advice = (
        "Fetch the roads again with --roads."
        if "roads" in profile
        else "Add the place to the table, or name one of the file's places."
    )
    return InputError(
        f"the {field} of {quote(vehicle['id'])} is a new place, which the file's table of travel "
        f"does not reach. {advice}"
    )
