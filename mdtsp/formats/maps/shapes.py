"""What every map file may hold beside its points: other shapes, and heights."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from mdtsp.formats.contents import Notes
from mdtsp.problem.errors import InputError, counted, listed, quote
from mdtsp.problem.limits import LARGEST_NUMBER

POLYGONS = ("Polygon", "MultiPolygon", "LinearRing")
_OFFER = " To visit each polygon's centre, use --centres."


@dataclass
class Extras:
    """What a map file held that is not simply a place."""

    shapes: Counter[str] = field(default_factory=Counter)
    unplaced: list[str] = field(default_factory=list)  # the names of entries with no geometry
    centres: int = 0
    has_heights: bool = False

    def add_height(self, height: Any) -> None:
        self.has_heights = self.has_heights or is_height(height)

    def no_points(self, wanted: str, may_offer_centres: bool) -> InputError:
        only = f", only {self._shapes()}" if self.shapes else ""
        offer = self._offer(may_offer_centres)
        return InputError(f"it has no {wanted}{only}. Export {wanted} instead.{offer}")

    def report(self, notes: Notes, may_offer_centres: bool) -> None:
        if self.shapes:
            offer = self._offer(may_offer_centres)
            notes.warn(f"Left out, since they are not places: {self._shapes()}.{offer}")
        if self.unplaced:
            names = listed([*map(quote, self.unplaced)])
            notes.warn(f"Left out, for want of coordinates: {names}. Addresses are not looked up.")
        if self.centres:
            notes.understood.append(f"the centre of {counted(self.centres, 'polygon')}")
        if self.has_heights:
            warn_of_heights(notes)

    def _shapes(self) -> str:
        return listed([f"{count:,} × {shape}" for shape, count in self.shapes.items()])

    def _offer(self, is_allowed: bool) -> str:
        return _OFFER if is_allowed and self.shapes.keys() & POLYGONS else ""


def is_height(value: Any) -> bool:
    """Programs that know no height write 0."""
    try:
        return abs(float(value)) > 0
    except (TypeError, ValueError, OverflowError):
        return False


def warn_of_heights(notes: Notes) -> None:
    notes.warn("The file's heights are not used: distances are measured on the level.")


def centre_of(polygons: Sequence[Any], extras: Extras) -> list[float] | None:
    """The centroid of polygons, each a list of rings with its outline first. None if broken."""
    import shapely

    try:
        parts = [[_ring(ring, extras) for ring in polygon] for polygon in polygons]
        corners = np.concatenate([ring for rings in parts for ring in rings])
        if not (np.abs(corners) <= LARGEST_NUMBER).all():
            return None
        east = np.abs(corners[:, 0])
        is_on_date_line = (
            np.ptp(corners[:, 0]) > 180
            and ((east > 150) & (east <= 180) & (np.abs(corners[:, 1]) <= 90)).all()
        )
        for ring in (ring for rings in parts for ring in rings) if is_on_date_line else ():
            ring[:, 0] %= 360
        whole = shapely.MultiPolygon([shapely.Polygon(rings[0], rings[1:]) for rings in parts])
        # The two halves of an outline that crosses itself would cancel out.
        centre = shapely.make_valid(whole).centroid
        x, y = centre.x, centre.y
    except (TypeError, ValueError, LookupError, OverflowError, shapely.errors.ShapelyError):
        return None
    extras.centres += 1
    return [round(x - 360 if is_on_date_line and x > 180 else x, 10), round(y, 10)]


def _ring(positions: Any, extras: Extras) -> Any:
    if not all(isinstance(position, list) for position in positions):
        raise TypeError
    extras.has_heights |= any(position[2:] and is_height(position[2]) for position in positions)
    return np.array([position[:2] for position in positions], dtype=np.float64)
