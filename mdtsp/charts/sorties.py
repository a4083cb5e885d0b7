"""A numbered mark on each sortie of a map."""

from collections.abc import Iterator, Sequence
from itertools import islice

import numpy as np

from mdtsp.charts.canvas import Axes, Trace
from mdtsp.charts.geometry import Geometry
from mdtsp.charts.style import INK, label
from mdtsp.charts.words import duration, spare
from mdtsp.formats.colours import vehicle_colour
from mdtsp.problem import Instance, Route
from mdtsp.problem.errors import counted
from mdtsp.problem.itinerary import Itinerary, Sortie, itineraries
from mdtsp.problem.polygons import Points

_MOST_MARKS = 60  # more would hide the routes
_SIZE = 15
_LEGS_TRIED = 6
_SHARES = np.array([0.5, 0.35, 0.65])  # how far along a leg a mark may stand


def has_sortie_marks(routes: Sequence[Route]) -> bool:
    return 0 < sum(len(route.sorties or ()) for route in routes) <= _MOST_MARKS


def sortie_marks(
    canvas: Axes, instance: Instance, routes: Sequence[Route], legs: list[list[Points]]
) -> Iterator[Trace]:
    if not has_sortie_marks(routes):
        return
    taken, colours, numbers, notes = canvas.geometry.points, [], [], []
    for vehicle, itinerary in enumerate(itineraries(instance, routes)):
        remaining = iter(legs[vehicle])
        for sortie in itinerary.sorties if itinerary.route.sorties else ():
            own = list(islice(remaining, len(sortie.stops) - 1))
            taken = np.vstack([taken, _clearest_point(canvas.geometry, own, taken)])
            colours.append(vehicle_colour(vehicle))
            numbers.append(str(sortie.number))
            notes.append(sortie_note(instance, itinerary, sortie))
    points, common = taken[-len(notes) :], {"showlegend": False}
    ring = {"color": colours, "size": _SIZE + 4, "opacity": 1}
    yield canvas.trace(points, **common, mode="markers", marker=ring, hoverinfo="skip")
    yield canvas.trace(
        points,
        **common,
        mode="markers+text",
        marker={"color": "white", "size": _SIZE, "opacity": 1},
        text=numbers,
        textfont={"color": INK, "size": 11},
        hovertext=notes,
        hoverinfo="text",
    )


def sortie_note(instance: Instance, itinerary: Itinerary, sortie: Sortie) -> str:
    """What pointing at a sortie shows."""
    vehicle, targets = itinerary.vehicle, counted(sortie.target_count, "target")
    lines = [
        f"<b>Sortie {sortie.number} of {label(vehicle.id)}</b>: {targets}",
        f"Leaves at {duration(instance, sortie.departure)}",
        f"Takes {duration(instance, sortie.time)}, with {spare(instance, sortie)} to spare",
    ]
    if sortie.stops[-1].kind == "return" and vehicle.turnaround:
        lines.append(f"Then a turnaround of {duration(instance, vehicle.turnaround)}")
    return "<br>".join(lines)


def _clearest_point(geometry: Geometry, legs: list[Points], taken: Points) -> Points:
    """A point of a sortie where its mark hides no place and no other mark."""
    longest = sorted(legs, key=lambda leg: -geometry.lengths(leg).sum())[:_LEGS_TRIED]
    choices = np.concatenate([_along(geometry, leg) for leg in longest])
    room = np.abs(choices[:, None] - taken).max(axis=2).min(axis=1)
    return choices[room.argmax()]


def _along(geometry: Geometry, leg: Points) -> Points:
    covered = np.cumsum([0.0, *geometry.lengths(leg)])
    return np.column_stack([np.interp(_SHARES * covered[-1], covered, axis) for axis in leg.T])
