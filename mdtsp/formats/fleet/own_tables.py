"""A vehicle's own matrix file, fitted to the places and to the instance's units."""

from pathlib import PurePosixPath
from typing import NamedTuple

import numpy as np

from mdtsp.formats.contents import SECONDS_IN, Contents, Fields, Notes
from mdtsp.formats.fleet.matching import rows_by_node
from mdtsp.formats.fleet.matrix_file import KM_IN, TIME_WORDS, Tables, read_tables
from mdtsp.formats.fleet.named_files import NamedFile, naming
from mdtsp.formats.fleet.nodes import positions_in
from mdtsp.formats.fleet.settings import names_of
from mdtsp.formats.fleet.travel import unused_name
from mdtsp.formats.limits import check_table_entries
from mdtsp.formats.tables import vocabulary
from mdtsp.formats.tables.cells.words import keys_in, words_in
from mdtsp.formats.tables.columns.headings import unit_in
from mdtsp.problem.errors import InputError, quote
from mdtsp.problem.matrices import Matrix
from mdtsp.problem.profile import TABLES

_LENGTHS = keys_in("distance distances entfernungen distanzmatrix")


class _Measure(NamedTuple):
    matrix: Matrix
    unit: float | None  # in minutes or km, where it is known


def add_own_tables(document: Fields, size: int, contents: Contents, notes: Notes) -> None:
    """Turn each vehicle's `matrix` into a profile. The positions have nodes, of `size` in all."""
    if any(position.get("node") not in range(size) for position in positions_in(document)):
        raise InputError(f'every place needs a "node" from 0 to {size - 1}. Correct the file.')
    groups: dict[tuple[NamedFile, str, bool], list[Fields]] = {}
    for vehicle in document["vehicles"]:
        heading = str(vehicle.pop("matrix_heading", ""))
        if file := vehicle.pop("matrix", None):
            groups.setdefault((file, heading, "speed" in vehicle), []).append(vehicle)
    for (file, heading, has_speed), vehicles in groups.items():
        own_notes = Notes()
        with naming(file.name):
            tables = read_tables(file.data, own_notes)
            rows = rows_by_node(tables, vehicles, document, size, contents, own_notes)
        profile = {
            kind: _reordered(measure.matrix, rows) * _scale(kind, measure, contents, own_notes)
            for kind, measure in _measures(tables, heading, has_speed, own_notes).items()
        }
        for warning in own_notes.warnings:
            notes.warn(f"{quote(file.name)}: {warning}")
        what = "times" if "durations" in profile else "distances"
        notes.understood.append(
            f"{what} for {names_of(vehicles)} from {quote(file.name)}, {own_notes.understood[-1]}"
        )
        stem = PurePosixPath(file.name.replace("\\", "/")).stem
        document["profiles"][name := unused_name(stem, document["profiles"])] = profile
        for vehicle in vehicles:
            vehicle["profile"] = name
        check_table_entries(size**2 * _table_count(document))


def _table_count(document: Fields) -> int:
    """With those that roads will bring."""
    profiles = document["profiles"].values()
    own = sum("roads" in each or table in each for each in profiles for table in TABLES)
    return own + ("distances" in document)


def _measures(tables: Tables, heading: str, has_speed: bool, notes: Notes) -> dict[str, _Measure]:
    """What the file leaves unsaid, the heading of the fleet's column may say."""
    minutes = SECONDS_IN[tables.time_unit] / 60 if tables.time_unit else None
    km = KM_IN[tables.distance_unit] if tables.distance_unit else None
    durations, distances = tables.durations, tables.distances
    words = set(words_in(heading))
    heading_metres = None if words & TIME_WORDS else unit_in(heading, vocabulary.METRES_IN)
    heading_minutes = None if heading_metres else unit_in(heading, vocabulary.MINUTES_IN)
    if durations is None and not km and not (words & _LENGTHS or heading_metres):
        is_stated = bool(words & TIME_WORDS or heading_minutes)
        if is_stated or not has_speed:
            durations, distances = distances, None
        if not is_stated:
            taken = "distances, since there is a" if has_speed else "times, since there is no"
            notes.warn(
                f"Took its numbers for {taken} speed. To say which they are, head the fleet's "
                'column "durations" or "distances".'
            )
    found = {
        "durations": (durations, minutes or heading_minutes),
        "distances": (distances, km or (heading_metres and heading_metres / 1000)),
    }
    return {kind: _Measure(each, unit) for kind, (each, unit) in found.items() if each is not None}


def _scale(kind: str, measure: _Measure, contents: Contents, notes: Notes) -> float:
    if kind == "durations":
        own, usual = contents.seconds_in_unit and contents.seconds_in_unit / 60, "minutes"
    else:
        own = 1 if contents.is_geographic else KM_IN.get(contents.units.get("distance", ""))
        usual = "km"
    if measure.unit and not own:
        notes.warn(f"Its {kind} are counted in {usual}, but the places have no units. Check them.")
    if not measure.unit and contents.is_geographic:
        example = "durations (s)" if kind == "durations" else "distances (m)"
        notes.warn(
            f"Took its {kind} for {usual}. Give another unit in the fleet's heading, as in "
            f'"{example}".'
        )
    return measure.unit / (own or 1) if measure.unit else 1


def _reordered(matrix: Matrix, rows: np.ndarray) -> Matrix:
    """There is no way to a node whose row is -1."""
    table = np.pad(matrix, (0, 1), constant_values=np.inf)[np.ix_(rows, rows)]
    table[np.equal.outer(rows, rows) & (rows >= 0)] = 0
    np.fill_diagonal(table, 0)
    return table
