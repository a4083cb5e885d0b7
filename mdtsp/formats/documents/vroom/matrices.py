"""A VROOM problem's own matrices, of which each of its profiles has a set."""

from typing import Any

from mdtsp.formats.contents import Contents, Fields, Notes
from mdtsp.formats.documents.rows import matrix_of
from mdtsp.formats.documents.vroom.fields import speed_factor
from mdtsp.formats.limits import MAX_CELLS
from mdtsp.formats.matrices import count_no_way, settle_zeros
from mdtsp.formats.options import ReadOptions
from mdtsp.problem.errors import InputError, listed, quote
from mdtsp.problem.matrices import Matrix
from mdtsp.problem.profile import TABLES

_DEFAULT_PROFILE = "car"


def has_matrices(document: dict[str, Any]) -> bool:
    return bool(document.get("matrices")) or document.get("matrix") is not None


def add_matrices(
    contents: Contents,
    document: dict[str, Any],
    vehicles: list[Fields],
    options: ReadOptions,
    notes: Notes,
) -> None:
    """`vehicles` are VROOM's, in the order of those in `contents`."""
    given = document.get("matrices") or {_DEFAULT_PROFILE: {"durations": document["matrix"]}}
    if not isinstance(given, dict):
        raise InputError("matrices: VROOM takes an object, with an entry for each profile.")
    names = [str(own.get("profile", _DEFAULT_PROFILE)) for own in vehicles]
    if not document.get("matrices"):
        names = [_DEFAULT_PROFILE] * len(vehicles)
    factors = [speed_factor(own, f"vehicles[{n}]") for n, own in enumerate(vehicles)]
    used = dict.fromkeys(names or list(given)[:1])
    tables = {name: _tables(given, name, options, notes) for name in used}
    first = next(iter(tables.values()))
    contents.seconds_per_unit, contents.units = 1, {"time": "s"}
    count_no_way(first["durations"], notes)
    notes.left_out(f"matrices of {key[:60]}" for n in used for key in given[n] if key not in TABLES)

    # A profile's durations take no speed, so each speed factor needs a table of its own.
    kinds = list(zip(names, factors, strict=True))
    cells = first["durations"].size * (1 + sum(len(tables[name]) for name, _ in set(kinds)))
    has_room = cells <= MAX_CELLS
    if len(tables) == 1 and not ("distances" in first and vehicles and has_room):
        notes.left_out(["its matrix of distances"] * ("distances" in first))
        contents.distances = first["durations"]
        for vehicle, factor in zip(contents.vehicles, factors, strict=True):
            vehicle |= {"speed": factor} if factor != 1 else {}
        return
    if not has_room:
        raise InputError(
            f"matrices: with a table for each profile and speed factor, they have more than "
            f"{MAX_CELLS:,} entries. Use fewer of those, or split the problem."
        )
    for vehicle, (name, factor) in zip(contents.vehicles, kinds, strict=True):
        profile = vehicle["profile"] = name if factor == 1 else f"{name} × {factor!r}"
        if profile not in contents.profiles:
            scaled = tables[name]["durations"] / factor
            contents.profiles[profile] = tables[name] | {"durations": scaled}
    # A top-level table keeps coordinates for drawing only, and so the times in seconds.
    contents.distances = first.get("distances", first["durations"])
    contents.profile = contents.vehicles[0]["profile"]
    if any("distances" in own for own in tables.values()):
        contents.units["distance"] = "m"


def _tables(
    given: dict[str, Any], name: str, options: ReadOptions, notes: Notes
) -> dict[str, Matrix]:
    own = given.get(name)
    if not isinstance(own, dict) or own.get("durations") is None:
        raise InputError(
            f"matrices: VROOM's durations for the profile {quote(name)} are missing. Add them, or "
            f"correct the vehicle's profile; the matrices are for {listed([*map(quote, given)])}."
        )
    place = f"matrices[{quote(name)}]." if len(given) > 1 else ""
    tables = {key: matrix_of(own[key], place + key) for key in TABLES if own.get(key) is not None}
    settle_zeros(tables["durations"], options, notes)
    return tables
