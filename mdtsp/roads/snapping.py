"""Finding which road serves each place.

OSRM moves a place to the nearest road, however far that is. Unless every place in a request is on
it, it passes over a road that is cut off from the main network. That is right for a gated yard, but
it would put a place on an island on the mainland.
"""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

from mdtsp.problem.errors import InputError
from mdtsp.roads.engine import (
    Engine,
    Progress,
    Waypoint,
    location_of,
    reading_reply,
    within_limit,
)

# In metres from a place to its road.
BESIDE_ROAD = 50  # up to here, no nearer road is looked for
FAR_FROM_ROAD = 200  # from here, a warning; or an island, if the place has a road of its own
OUT_OF_REACH = 5_000


class Snap(NamedTuple):
    waypoint: Waypoint  # what to send for the place
    metres: float
    is_on_island: bool = False  # it is served by a road that is cut off from the main network
    passes_over_road: bool = False  # such a road is much nearer than the one that serves it
    is_unchecked: bool = False  # either may hold

    @property
    def is_out_of_reach(self) -> bool:
        return self.metres > OUT_OF_REACH


class _Road(NamedTuple):
    metres: float
    location: Waypoint


def snap(engine: Engine, places: Sequence[Waypoint], progress: Progress) -> list[Snap]:
    roads, of_first = _roads_beside(places[0], engine, places, progress)
    if len(of_first) > 1:  # it is on an island, as were all the others of some request
        roads, _ = _roads_beside(max(of_first).location, engine, places, progress)
    snaps: list[Snap] = []
    can_check = True
    for place, road in zip(places, roads, strict=True):
        if road.metres <= BESIDE_ROAD:
            snaps.append(Snap(place, road.metres))
            continue
        progress(f"looking for islands: {len(snaps) / len(places):.0%}")
        nearest = _nearest_road(engine, place) if can_check else None
        can_check = nearest is not None
        snaps.append(_choose(place, road, nearest))
    return snaps


def _roads_beside(
    anchor: Waypoint, engine: Engine, places: Sequence[Waypoint], progress: Progress
) -> tuple[list[_Road], set[_Road]]:
    """Each place's road in a table that also holds the anchor; and the anchor's roads."""

    def fetch(most: int) -> tuple[list[_Road], set[_Road]]:
        roads, of_anchor = [], set()
        for start in range(0, len(places), most - 1):
            progress(f"finding the road at each place: {start / len(places):.0%}")
            part = [anchor, *places[start : start + most - 1]]
            sources = list(range(1, len(part)))
            reply = engine.ask("table", part, sources=sources, destinations=[0])
            with reading_reply(engine, "table"):
                roads += [_road(each) for each, _ in zip(reply["sources"], sources, strict=True)]
                of_anchor.add(_road(reply["destinations"][0]))
        return roads, of_anchor

    return within_limit(engine, fetch)


def _nearest_road(engine: Engine, place: Waypoint) -> _Road | None:
    """Cut off or not. None from a server that offers only tables and routes."""
    try:
        reply = engine.ask("nearest", [place])
        with reading_reply(engine, "nearest"):
            return _road(reply["waypoints"][0])
    except InputError:
        return None


def _choose(place: Waypoint, main: _Road, nearest: _Road | None) -> Snap:
    if nearest is None:
        return Snap(place, main.metres, is_unchecked=True)
    if nearest.metres > main.metres / 2:
        return Snap(place, main.metres)
    if main.metres <= FAR_FROM_ROAD:
        return Snap(place, main.metres, passes_over_road=True)
    # Within this radius there is no main road for OSRM to prefer.
    return Snap(nearest.location._replace(radius=BESIDE_ROAD), nearest.metres, is_on_island=True)


def _road(waypoint: Any) -> _Road:
    if not 0 <= (metres := float(waypoint["distance"])) < math.inf:
        raise ValueError(metres)
    return _Road(metres, location_of(waypoint["location"]))
