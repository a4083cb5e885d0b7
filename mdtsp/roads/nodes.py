"""Giving each place of a document its row in the tables."""

from collections.abc import Iterator
from typing import Any, cast

import numpy as np

from mdtsp.problem.consistency import positions_in
from mdtsp.problem.errors import InputError, entry_place
from mdtsp.problem.limits import MAX_MATRIX_NODES
from mdtsp.problem.matrices import checked_matrix
from mdtsp.problem.profile import TABLES
from mdtsp.problem.profile_consistency import profile_place
from mdtsp.problem.schema import InstanceFields
from mdtsp.roads.engine import Waypoint


def assign_nodes(fields: dict[str, Any]) -> list[Waypoint | None]:
    """Set each position's node in place, and return where each node is, if anything is there.

    Equal places share a node. If there are tables that do not follow roads, they keep their nodes.
    """
    others = [
        (profile, table, checked_matrix(profile[table], f"{profile_place(name)}.{table}"))
        for name, profile in fields["profiles"].items()
        for table in TABLES
        if table in profile and "roads" not in profile
    ]
    sizes = {len(matrix) for _, _, matrix in others}
    size = min(sizes, default=0)
    places: list[Waypoint | None] = [None] * size
    rows = list(range(size))  # by node, its row in the other tables
    nodes: dict[tuple[int | None, Waypoint], int] = {}
    positions: Iterator[tuple[Any, Any]] = positions_in(cast(InstanceFields, fields))
    for owner, position in positions:
        if "lat" not in position or "lon" not in position:
            raise InputError(
                f"{entry_place(*owner)}: has no latitude and longitude, which roads need. Give "
                "them, or convert x and y with --crs."
            )
        old = position.get("node", size) if others else None
        if old is not None and old >= size:
            raise InputError(
                f'{entry_place(*owner)}: needs a "node" from 0 to {size - 1}, for the tables '
                "that do not follow roads. Give it a row and a column in those, or remove them."
            )
        key = (old, place := Waypoint(position["lon"], position["lat"]))
        if key not in nodes:
            if old is not None and places[old] is None:
                nodes[key], places[old] = old, place
            else:
                nodes[key] = len(places)
                places.append(place)
                rows.append(old or 0)
        position["node"] = nodes[key]
    if len(places) > MAX_MATRIX_NODES:
        raise InputError(
            f"With roads, {len(places):,} places are more than the limit of {MAX_MATRIX_NODES:,}. "
            "Split the instance, or let the vehicles travel direct."
        )
    if len(places) > size and len(sizes) == 1:  # different places shared a node, and now do not
        for profile, table, matrix in others:
            is_same = np.equal.outer(rows, rows)
            profile[table] = np.where(is_same, 0.0, matrix[np.ix_(rows, rows)])
    return places
