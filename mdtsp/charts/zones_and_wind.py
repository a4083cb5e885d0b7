"""Zones as shaded shapes, and the wind as an arrow in a corner of the map."""

from collections.abc import Iterator
from itertools import islice
from typing import Any

import numpy as np

from mdtsp.charts.canvas import Axes, Trace
from mdtsp.charts.geometry import geometry_of, with_gaps
from mdtsp.charts.style import INK, MOST_IN_LEGEND, plain, translucent
from mdtsp.formats.colours import ZONE_COLOUR, ZONE_OPACITY, vehicle_colour
from mdtsp.formats.writers.travel_words import wind_in_words
from mdtsp.formats.writers.zones_and_wind import for_whom, winds_by_owners, zones_by_owners
from mdtsp.problem import Instance
from mdtsp.problem.polygons import Points

_NEARBY = 0.25  # of the places' extent: a vast zone must not shrink them to a speck
_MOST_WINDS = 4
_ROW, _INSET = 32, 6  # pixels
_CORNER = {"xref": "paper", "x": 0, "yref": "paper", "y": 1}


def zone_shapes(canvas: Axes, instance: Instance) -> Iterator[Trace]:
    """Where vehicles avoid different zones, an outline in the colour of one tells them apart."""
    groups = zones_by_owners(instance)
    for owners, zones in groups.items():
        outline = {"color": translucent(ZONE_COLOUR, 0.6), "width": 1}
        if owners != max(groups, key=len):
            outline = {"color": vehicle_colour(owners[0]), "width": 1.5}
        yield canvas.trace(
            with_gaps(zones),
            mode="lines",
            fill="toself",
            fillcolor=translucent(ZONE_COLOUR, ZONE_OPACITY),
            line=outline,
            name=plain(f"No-fly zone{'s' * (len(zones) > 1)}{for_whom(instance, owners)}"),
            showlegend=len(groups) <= MOST_IN_LEGEND,
            legendrank=2_000,  # after the vehicles
            hoverinfo="skip",
        )


def nearby_corners(instance: Instance) -> Points:
    """Those of the zones' corners that a map of the places should have room for."""
    zones = [zone for own in zones_by_owners(instance).values() for zone in own]
    corners, places = np.concatenate([np.empty((0, 2)), *zones]), geometry_of(instance).points
    reach = _NEARBY * np.ptp(places, axis=0).max()
    is_near = (corners >= places.min(0) - reach) & (corners <= places.max(0) + reach)
    return corners[is_near.all(axis=1)]


def wind_notes(instance: Instance) -> Iterator[dict[str, Any]]:
    """Annotations: for each wind, a label with an arrow that points where it blows."""
    for row, (owners, wind) in enumerate(islice(winds_by_owners(instance).items(), _MOST_WINDS)):
        middle = -_INSET - _ROW * (row + 0.5)
        text = plain(wind_in_words(instance, wind) + for_whom(instance, owners))
        yield {
            **_CORNER,
            **{"xanchor": "left", "xshift": _INSET, "yanchor": "middle", "yshift": middle},
            "text": "\N{EM SPACE}" * 2 + f" {text}",  # room for the arrow
            "showarrow": False,
            "font": {"size": 12, "color": INK},
            "bgcolor": "rgba(255, 255, 255, 0.88)",
            "bordercolor": "#C9D1DA",
            "borderpad": 5,
        }
        yield {
            **_CORNER,
            **{"xanchor": "center", "xshift": _INSET + _ROW / 2},
            **{"yanchor": "middle", "yshift": middle},
            "text": "↓",  # as a wind from the north blows
            "textangle": wind.direction,
            "showarrow": False,
            "font": {"size": 20, "color": INK, "weight": "bold"},
        }
