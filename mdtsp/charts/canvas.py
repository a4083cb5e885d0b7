"""The two surfaces that places are drawn on: equal axes, and a street map."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import plotly.graph_objects as go

from mdtsp.charts.geometry import Geometry
from mdtsp.charts.style import new_figure
from mdtsp.problem import credit
from mdtsp.problem.polygons import Points

Trace = dict[str, Any]

_MOST_SVG_POINTS = 1_500  # WebGL draws more, but a browser allows only a few such charts
_MARGIN = 0.05
_NARROWEST_MAP = 370  # pixels; the server cannot know the width, so the first view fits a phone
_WORLD_PIXELS = 512  # at zoom 0
_TILE_PIXELS = 256
_LAST_TILE_ZOOM = 19  # OpenStreetMap has no closer tiles
_ENLARGING_ZOOM = 18  # the map's zoom at which those have their own size
_STREETS_OPACITY = 0.55
_AXIS_TITLES = {
    "planar": (None, None),
    "geographic": ("Longitude (°)", "Latitude (°)"),
    "computed": ("Layout computed from the distances: not a map", None),
}


class Axes:
    """Axes on which equal distances look equal. They frame the stops, and any `other` points."""

    def __init__(self, geometry: Geometry, other: Sequence[Points] = ()) -> None:
        self.geometry = geometry
        framed = np.concatenate([geometry.points, *other])
        self.low, self.high = framed.min(0), framed.max(0)
        self.is_large = len(geometry.points) > _MOST_SVG_POINTS

    def trace(self, points: Points, **fields: Any) -> Trace:
        kind = "scattergl" if self.is_large else "scatter"
        return {"type": kind, "x": points[:, 0], "y": points[:, 1], **fields}

    def figure(self, traces: list[Trace], height: int) -> go.Figure:
        low, high, kind = self.low, self.high, self.geometry.kind
        margin = _MARGIN * (float((high - low).max()) or 1.0)
        figure = new_figure(traces, height)
        for axis, name in enumerate(("xaxis", "yaxis")):
            figure.layout[name].update(
                range=[low[axis] - margin, high[axis] + margin],
                title={"text": _AXIS_TITLES[kind][axis], "font": {"size": 12}},
                showgrid=kind != "computed",
                showticklabels=kind != "computed",
            )
        stretch = _stretch((low[1] + high[1]) / 2) if kind == "geographic" else 1
        return figure.update_yaxes(scaleanchor="x", scaleratio=stretch)


class StreetMap(Axes):
    """Tiles are a layer over a blank map, so the routes show before they load."""

    def __init__(self, geometry: Geometry, other: Sequence[Points], tiles: str) -> None:
        super().__init__(geometry, other)
        self.tiles = tiles

    def trace(self, points: Points, **fields: Any) -> Trace:
        # Without downloaded fonts and icons, a map draws only solid lines and filled circles.
        if "line" in fields:
            fields["line"] = _only(fields["line"], "color", "width")
        if "marker" in fields:
            fields["marker"] = _only(fields["marker"], "color", "size", "opacity")
        return {"type": "scattermap", "lon": points[:, 0], "lat": points[:, 1], **fields}

    def figure(self, traces: list[Trace], height: int) -> go.Figure:
        low, high = self.low, self.high
        longitude, latitude = (low + high) / 2
        across, along = np.maximum(high - low, 0.002) * (1, _stretch(latitude))
        pixels_a_degree = min(_NARROWEST_MAP / across, (height - 70) / along) / (1 + _MARGIN)
        streets = {
            "below": "traces",
            "sourcetype": "raster",
            "source": [self.tiles],
            "sourceattribution": credit.LINKED,
            "opacity": _STREETS_OPACITY,
            "maxzoom": _ENLARGING_ZOOM,
        }
        view = {
            "style": self._base_style(),
            "layers": [streets],
            "center": {"lon": longitude, "lat": latitude},
            "zoom": max(0.0, math.log2(pixels_a_degree * 360 / _WORLD_PIXELS)),
        }
        return new_figure(traces, height, map=view)

    def _base_style(self) -> dict[str, Any]:
        """Blank, until the closest tiles need enlarging, which a Plotly layer cannot do."""
        source = {
            "type": "raster",
            "tiles": [self.tiles],
            "tileSize": _TILE_PIXELS,
            "maxzoom": _LAST_TILE_ZOOM,
            "attribution": credit.LINKED,
        }
        ground = {"id": "ground", "type": "background", "paint": {"background-color": "#E9EDF1"}}
        enlarged = {
            "id": "enlarged-streets",
            "type": "raster",
            "source": "streets",
            "minzoom": _ENLARGING_ZOOM,
            "paint": {"raster-opacity": _STREETS_OPACITY},
        }
        return {"version": 8, "sources": {"streets": source}, "layers": [ground, enlarged]}


def _stretch(latitude: float) -> float:
    """How much longer a degree of latitude is than one of longitude."""
    return 1 / max(0.05, math.cos(math.radians(latitude)))


def _only(fields: dict[str, Any], *names: str) -> dict[str, Any]:
    return {name: value for name, value in fields.items() if name in names}
