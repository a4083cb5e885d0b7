"""The rows of an instance's CSV that hold its tables and its profiles."""

import re
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from mdtsp.formats.contents import Contents, Fields
from mdtsp.formats.limits import check_matrix_size
from mdtsp.formats.tables.cells.escaping import name_cell, name_in
from mdtsp.formats.tables.cells.numbers import BadCell
from mdtsp.formats.tables.columns.field_reader import FieldReader
from mdtsp.formats.tables.table import Row
from mdtsp.problem import InputError, Instance
from mdtsp.problem.errors import quote
from mdtsp.problem.matrices import Matrix, checked_matrix
from mdtsp.problem.polygons import points_of
from mdtsp.problem.profile import TABLES

ROLES = ("profile", "zone", "node")
_POLYGON = re.compile(r"POLYGON ?\(\(([^()]*)\)\)", re.IGNORECASE)


def cell_text(value: Any) -> str:
    return repr(float(value)).removesuffix(".0") if isinstance(value, float) else str(value)


def records_of(instance: Instance) -> Iterator[Fields]:
    if instance.distances is not None:
        yield from _node_records({"distances": instance.distances})
    for name, profile in instance.profiles.items():
        owner = {"profile": name_cell(name)}
        record: Fields = {"role": "profile", **owner}
        if profile.roads:
            record["roads"] = profile.roads
        if profile.wind:
            record |= {"wind": profile.wind.speed, "wind_from": profile.wind.direction}
        yield record
        for zone in profile.zones:
            corners = (" ".join(map(cell_text, xy)) for xy in points_of([*zone, zone[0]]))
            yield {"role": "zone", **owner, "outline": f"POLYGON (({', '.join(corners)}))"}
        yield from (record | owner for record in _node_records(profile.tables()))


def _node_records(tables: Mapping[str, Matrix]) -> Iterator[Fields]:
    for node, rows in enumerate(zip(*tables.values(), strict=True)):
        cells = (" ".join(map(cell_text, row.tolist())) for row in rows)
        yield {"role": "node", "node": node, **dict(zip(tables, cells, strict=True))}


class ProfileRows:
    """Gathers such rows, in any order."""

    def __init__(self, fields: FieldReader, axes: tuple[str, str]) -> None:
        self._fields, self._axes = fields, axes
        self._profiles: dict[str, Fields] = {}
        self._tables: dict[tuple[str, str], dict[int | None, Any]] = {}  # by profile and kind

    def add(self, row: Row, role: str, node: int | None) -> None:
        fields = self._fields
        name = name_in(fields.cell(row, "profile"))
        if role != "node" and not name:
            raise BadCell('it needs a name under "profile"')
        profile = self._profiles.setdefault(name, {}) if name else {}
        if role == "profile":
            profile |= {"roads": roads} if (roads := fields.cell(row, "roads")) else {}
            profile |= fields.wind(row)
        elif role == "zone":
            profile.setdefault("zones", []).append(self._zone(fields.cell(row, "outline")))
        else:
            for kind in (kind for kind in TABLES if fields.cell(row, kind)):
                rows = self._tables.setdefault((name, kind), {})
                rows[node] = _numbers(fields.cell(row, kind), kind)
                check_matrix_size(len(rows))

    def put_into(self, contents: Contents) -> None:
        for (name, kind), rows in self._tables.items():
            if any(len(rows.get(node, ())) != len(rows) for node in range(len(rows))):
                raise InputError('the rows with the role "node" do not make a square matrix.')
            matrix = checked_matrix([rows[node] for node in range(len(rows))], kind)
            if name:
                self._profiles[name][kind] = matrix
            elif kind == "distances":
                contents.distances = matrix
            else:
                raise InputError('the rows with "durations" need a name under "profile".')
        contents.profiles = self._profiles

    def _zone(self, cell: str) -> list[Fields]:
        try:
            corners = [
                dict(zip(self._axes, map(float, corner.split()), strict=True))
                for corner in _POLYGON.findall(cell)[0].split(",")
            ]
        except (IndexError, ValueError):
            corners = []
        if len(corners) < 4 or not np.isfinite([[*each.values()] for each in corners]).all():
            raise BadCell(
                f"cannot read {quote(cell)} as an outline: POLYGON ((0 0, 4 0, 0 3, 0 0))"
            )
        return corners[:-1] if corners[0] == corners[-1] else corners


def _numbers(cell: str, kind: str) -> Any:
    check_matrix_size(cell.count(" ") + 1)
    try:
        return np.array(cell.split(), dtype=np.float64)
    except ValueError:
        raise BadCell(f"cannot read {quote(cell)} as {kind} between spaces") from None
