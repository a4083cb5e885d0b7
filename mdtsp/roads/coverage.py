"""Telling the user which places the roads serve badly, or not at all."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from mdtsp.problem import InputError, Instance, Position
from mdtsp.problem.errors import listed, quote
from mdtsp.problem.matrices import Matrix
from mdtsp.roads.snapping import FAR_FROM_ROAD, OUT_OF_REACH, Snap

_MISSES_ALL = 1_000  # metres; if no place has a road this near, the map is of somewhere else


class _Place(NamedTuple):
    name: str
    node: int
    snap: Snap


class Coverage:
    """Of the places that the vehicles of one kind may go to. A drone's depot is not among them."""

    def __init__(
        self, instance: Instance, kind: str, snaps: Mapping[int, Snap], source: str
    ) -> None:
        def places(named: Sequence[tuple[str, object]]) -> list[_Place]:
            names = {p.node: name for name, p in reversed(named) if isinstance(p, Position)}
            return [_Place(names[node], node, s) for node, s in snaps.items() if node in names]

        fleet = {v.id: v for v in instance.vehicles if instance.profile_of(v).roads == kind}
        allowed = [t for t in instance.targets if not fleet.keys().isdisjoint(t.vehicles or fleet)]
        depots = [(f"the depot of {quote(v.id)}", v.depot) for v in fleet.values()]
        ends = [(f"the end of {quote(v.id)}", v.end) for v in fleet.values()]
        self._depots, self._homes = places(depots), places([*depots, *ends])
        self._all = places([*depots, *ends, *((quote(t.id), t.position) for t in allowed)])
        self._kind, self._source = kind, source

    def check(self) -> None:
        if (least := min((each.snap.metres for each in self._all), default=0)) > _MISSES_ALL:
            raise InputError(
                f"{self._source}: its map misses the places: the nearest road for travel by "
                f"{self._kind} is {_length(least)} from any of them. Give a map that covers them, "
                "and check that latitude and longitude are not swapped."
            )
        for name, _, snap in self._homes:
            if snap.is_out_of_reach:
                raise InputError(
                    f"{self._source}: {name} is {_length(snap.metres)} from the nearest road for "
                    f"travel by {self._kind}. Move it, or give a map that covers it."
                )

    def warnings(self, minutes: Matrix) -> list[str]:
        kind, warnings = self._kind, []
        by_distance = sorted(self._all, key=lambda each: -each.snap.metres)
        within = [each for each in by_distance if not each.snap.is_out_of_reach]
        if beyond := [each for each in by_distance if each.snap.is_out_of_reach]:
            warnings.append(
                f"Out of reach by {kind}, being over {_length(OUT_OF_REACH)} from any road: "
                f"{_with_distances(beyond)}. Check the coordinates, and that the map covers them."
            )
        warnings += self._cut_off(minutes)
        if moved := [each for each in within if each.snap.passes_over_road]:
            warnings.append(
                f"Served by {kind} from the main network, since a nearer road is cut off from it: "
                f"{_with_distances(moved)}. The times leave out the rest of the way."
            )
        if unchecked := [each for each in within if each.snap.is_unchecked]:
            warnings.append(
                f'{self._source} does not answer "nearest" requests, so islands go unnoticed. '
                f"Check that none lies between these and their roads: {_with_distances(unchecked)}."
            )
        if far := [each for each in within if each.snap.metres > FAR_FROM_ROAD]:
            warnings.append(
                f"Far from any road for travel by {kind}: {_with_distances(far)}. The times go to "
                "the nearest road, and leave out the rest of the way."
            )
        return warnings

    def _cut_off(self, minutes: Matrix) -> list[str]:
        from_depots = minutes[[each.node for each in self._depots]]
        is_reached = np.isfinite(from_depots.min(axis=0, initial=np.inf))
        names = [p.name for p in self._all if not (is_reached[p.node] or p.snap.is_out_of_reach)]
        if not names:
            return []
        stranded = [each.name for each in self._depots if each.snap.is_on_island]
        cause = f"the road at {listed(stranded)}" if stranded else "the road there"
        return [
            f"No way by {self._kind} from a depot to {listed(names)}: {cause} is cut off from the "
            "others, as on an island or behind a gate. To use another road, move the place to it."
        ]


def _with_distances(places: Sequence[_Place]) -> str:
    return listed([f"{each.name} ({_length(each.snap.metres)})" for each in places])


def _length(metres: float) -> str:
    if metres < 1_000:
        return f"{metres:.0f} m"
    return f"{metres / 1_000:,.1f}".removesuffix(".0") + " km"
