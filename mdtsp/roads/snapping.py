"""Deciding, once for all requests, which road serves each place.

OSRM moves a place to the nearest road, however far that is. It passes over a road that is cut off
from the main network, unless every place in the request is on it. That is right for a gated yard,
wrong for an island, and may differ from one request to the next.
"""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

from mdtsp.roads.engine import Engine, Progress, Waypoint, in_parts, location_of, reading_reply

# In metres from a place to its road.
BESIDE_ROAD = 50  # up to here, no nearer road is looked for
FAR_FROM_ROAD = 200  # from here, a warning; or an island, if the place has a road of its own
OUT_OF_REACH = 5_000


class Snap(NamedTuple):
    waypoint: Waypoint  # what to send for the place
    metres: float
    is_on_island: bool = False  # it is served by a road that is cut off from the main network
    passes_over_road: bool = False  # such a road is much nearer than the one that serves it

    @property
    def is_out_of_reach(self) -> bool:
        return self.metres > OUT_OF_REACH


def snap(engine: Engine, places: Sequence[Waypoint], progress: Progress) -> list[Snap]:
    def on_main_network(size: int) -> list[tuple[Waypoint, float]]:
        found = []
        for start in range(0, len(places), size):
            progress(f"finding the road at each place: {start / len(places):.0%}")
            # The first place is in every request, so that all of them judge the network alike.
            part = [places[0], *places[start : start + size]]
            sources = list(range(1, len(part)))
            reply = engine.ask("table", part, sources=sources, destinations=[0])
            with reading_reply(engine, "table"):
                found += [_road(each) for each, _ in zip(reply["sources"], sources, strict=True)]
        return found

    snaps = []
    for place, (road, metres) in zip(places, in_parts(engine, on_main_network), strict=True):
        if metres > BESIDE_ROAD:
            progress(f"looking for islands: {len(snaps) / len(places):.0%}")
        snaps.append(_choose(engine, place, road, metres))
    return snaps


def _choose(engine: Engine, place: Waypoint, road: Waypoint, metres: float) -> Snap:
    if metres <= BESIDE_ROAD:
        return Snap(place, metres)
    reply = engine.ask("nearest", [place])
    with reading_reply(engine, "nearest"):
        own_road, own_metres = _road(reply["waypoints"][0])
    if own_metres > metres / 2:
        return Snap(place if own_road == road else road, metres)
    if metres <= FAR_FROM_ROAD:
        return Snap(road, metres, passes_over_road=True)
    # Within this radius there is no main road for OSRM to prefer.
    return Snap(own_road._replace(radius=BESIDE_ROAD), own_metres, is_on_island=True)


def _road(waypoint: Any) -> tuple[Waypoint, float]:
    if not 0 <= (metres := float(waypoint["distance"])) < math.inf:
        raise ValueError(metres)
    return location_of(waypoint["location"]), metres
