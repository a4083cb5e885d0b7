"""The streets that a plan's legs follow."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise
from typing import Any

from mdtsp.problem.position import Path, Position
from mdtsp.problem.road_paths import Leg
from mdtsp.roads.engine import (
    Engine,
    Source,
    Waypoint,
    location_of,
    reading_reply,
    unreported,
    within_limit,
)


@dataclass(frozen=True, eq=False)
class RoadRouter:
    source: Source
    kind: str
    waypoints: Mapping[Waypoint, Waypoint]  # by place, what was sent for the tables

    def paths(self, legs: Sequence[Leg]) -> list[Path]:
        moves = [(self._waypoint(start), self._waypoint(end)) for start, end in legs]
        wanted = list(dict.fromkeys(move for move in moves if move[0] != move[1]))
        streets: dict[tuple[Waypoint, Waypoint], list[Waypoint]] = {}
        with self.source.engine(self.kind, unreported) as engine:

            def fetch(most: int) -> None:
                for chain in _chains([move for move in wanted if move not in streets], most):
                    pairs = pairwise(chain)
                    streets.update(zip(pairs, _streets_along(engine, chain), strict=True))

            within_limit(engine, fetch)
        return [_path(leg, streets.get(move, ())) for leg, move in zip(legs, moves, strict=True)]

    def _waypoint(self, position: Position) -> Waypoint:
        place = place_of(position)
        return self.waypoints.get(place, place)


def place_of(position: Position) -> Waypoint:
    assert position.lon is not None and position.lat is not None
    return Waypoint(position.lon, position.lat)


def _chains(moves: Sequence[tuple[Waypoint, Waypoint]], most: int) -> Iterator[list[Waypoint]]:
    """Moves that follow on from each other share a request."""
    chain: list[Waypoint] = []
    for start, end in moves:
        if chain and (chain[-1] != start or len(chain) == most):
            yield chain
            chain = []
        chain += [end] if chain else [start, end]
    if chain:
        yield chain


def _streets_along(engine: Engine, chain: Sequence[Waypoint]) -> list[list[Waypoint]]:
    # The table lets a vehicle leave a place in either direction, so its route must too.
    reply = engine.ask(
        "route", chain, continue_straight=False, steps=True, overview="false", geometries="geojson"
    )
    with reading_reply(engine, "route"):
        legs = zip(reply["routes"][0]["legs"], chain[1:], strict=True)
        return [_points(leg) for leg, _ in legs]


def _points(leg: Any) -> list[Waypoint]:
    return [location_of(pair) for step in leg["steps"] for pair in step["geometry"]["coordinates"]]


def _path(leg: Leg, streets: Sequence[Waypoint]) -> Path:
    start, end = map(place_of, leg)
    points = [point for point, _ in groupby([start, *streets, end])]
    return tuple(Position(lat=each.lat, lon=each.lon) for each in (start, *points[1:-1], end))
