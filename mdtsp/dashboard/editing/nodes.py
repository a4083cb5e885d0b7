"""Keeping each position at its own node of the tables, so that none is timed as another."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from mdtsp.dashboard.editing.document import positions_in
from mdtsp.dashboard.editing.profiles import nodes_of, point_of
from mdtsp.dashboard.editing.rows import ROLES, Row, Tables, changed, position_cells, position_in
from mdtsp.problem import Instance, Position
from mdtsp.problem.profile import Profile

_HOMES = [f"{role}." for role in ROLES]


def cells_at(tables: Tables, node: Any) -> dict[str, Any]:
    """Where nodes are the only positions, one brings the coordinates that it is drawn at."""
    if tables.original.kind != "matrix":
        return {"node": node}
    known = [position_in(row) for row in tables.places.values()]
    known += [position_in(row, f"{role}.") for row in tables.vehicles.values() for role in ROLES]
    known += [target.position.to_dict() for target in tables.original.targets]
    known += [vehicle.depot.to_dict() for vehicle in tables.original.vehicles]
    return position_cells(next((at for at in known if at.get("node", -1) == node), {"node": node}))


def after_move(before: Tables, after: Tables) -> Tables:
    """A position with new coordinates takes the node that lies there, or has none."""
    if not after.profiles.nodes or after.original.kind == "matrix":
        return after
    earlier = {**before.vehicles, **before.places}

    def renumbered(key: str, row: Row, prefix: str) -> Row:
        if row is earlier[key]:
            return row
        if point_of(position := position_in(row, prefix)) == _point(earlier[key], prefix):
            return row
        return changed(row, {f"{prefix}node": after.profiles.node_at(position)})

    return _with_each_position(after, renumbered)


def with_road_times(tables: Tables, fetched: Instance, warnings: tuple[str, ...]) -> Tables:
    """Take over the tables and the nodes of an instance that has the same positions, in order."""
    homes = [at for own in fetched.vehicles for at in (own.depot, own.end) if type(at) is Position]
    positions = [*homes, *(target.position for target in fetched.targets)]
    nodes = {
        (point_of(old), old.get("node")): new.node
        for old, new in zip(positions_in(tables), positions, strict=True)
    }
    keeps_nodes = tables.uses_file_tables

    def renumbered(_: str, row: Row, prefix: str) -> Row:
        old = row.get(f"{prefix}node")
        new = nodes.get((_point(row, prefix), old), old if keeps_nodes else None)
        return changed(row, {f"{prefix}node": new})

    # Any other table is now numbered differently, or has too few nodes.
    tabled = {
        name: fetched.profiles.get(name) or Profile(roads=own.roads)
        for name, own in tables.profiles.tabled.items()
        if own.roads or name in fetched.profiles
    }
    profiles = replace(
        tables.profiles, tabled=tabled, nodes=nodes_of(fetched), road_warnings=warnings
    )
    return replace(_with_each_position(tables, renumbered), profiles=profiles)


def without_road_times(tables: Tables) -> Tables:
    """So that they are fetched again."""
    tabled = {
        name: Profile(roads=own.roads) if own.roads else own
        for name, own in tables.profiles.tabled.items()
    }
    return replace(tables, profiles=replace(tables.profiles, tabled=tabled))


def _point(row: Row, prefix: str) -> tuple[Any, ...]:
    return point_of(position_in(row, prefix))


def _with_each_position(tables: Tables, change: Callable[[str, Row, str], Row]) -> Tables:
    """`change` takes a row's key, the row, and the prefix of one of its positions."""
    vehicles = tables.vehicles
    for prefix in _HOMES:
        vehicles = {key: change(key, row, prefix) for key, row in vehicles.items()}
    places = {key: change(key, row, "") for key, row in tables.places.items()}
    return replace(tables, vehicles=vehicles, places=places)
