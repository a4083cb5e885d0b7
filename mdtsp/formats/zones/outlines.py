"""Zones as an instance holds them: widened, without holes, and within the limit on corners."""

from collections.abc import Callable, Sequence

import numpy as np
import shapely

from mdtsp.formats.contents import Fields, Notes
from mdtsp.formats.zones.area import Area, points_in
from mdtsp.formats.zones.shaping import Shaper, corner_count
from mdtsp.problem.errors import InputError, counted, listed
from mdtsp.problem.limits import MAX_ZONE_CORNERS
from mdtsp.problem.polygons import Points

# By how much to smooth, in turn, as a share of each zone's width.
_SHARES = (0.0, 0.0005, 0.002, 0.005, 0.01, 0.02, 0.05)
_LIMIT = f"the limit of {MAX_ZONE_CORNERS:,} corners"


def with_clearance(
    areas: Sequence[Area], clearance: float, places: Sequence[Fields], notes: Notes
) -> list[Area]:
    """`clearance` is in metres on the globe, and else in the unit of x and y.

    No zone ends up smaller than was asked. The `places` decide which holes and zones can matter,
    and where an outline needs more care.
    """
    points, is_geographic = points_in(places), "lat" in places[0]
    zones = [Shaper(area, clearance, points, is_geographic) for area in areas]
    share = 0.0
    if corner_count([area.shape for area in areas]) > MAX_ZONE_CORNERS or not _fit(zones, 0):
        zones, share = _within_limit(zones, points, notes)
    if share:
        most = float(f"{2 * max(zone.slack(share) for zone in zones):.2g}")
        notes.warn(
            f"To keep within {_LIMIT}, zones were simplified outwards, by up to about "
            f"{most:g}{' m' if is_geographic else ''}. A narrow gap between two may have closed."
        )
    if filled := list(dict.fromkeys(zone.area.name for zone in zones if zone.has_empty_hole())):
        notes.warn(f"Holes with no place in them were filled, in {listed(filled)} of the zones.")
    return [Area(zone.area.name, part) for zone in zones for part in zone.outline(share)]


def _fit(zones: list[Shaper], share: float) -> bool:
    return sum(corner_count(zone.outline(share)) for zone in zones) <= MAX_ZONE_CORNERS


def _within_limit(zones: list[Shaper], points: Points, notes: Notes) -> tuple[list[Shaper], float]:
    kept = surely_kept = _in_the_way(zones, points, 0, lambda zone, _: [zone.area.shape])
    for share in _SHARES:
        # Widening a detailed outline is slow, so it is not tried where it is unlikely to fit.
        if sum(zone.rough_corner_count(share) for zone in surely_kept) > MAX_ZONE_CORNERS:
            continue
        if _fit(kept := _in_the_way(zones, points, share, Shaper.outline), share):
            if dropped := len(zones) - len(kept):
                notes.warn(
                    f"To keep within {_LIMIT}, left out {counted(dropped, 'zone')} that no "
                    "quickest way between these places can meet. Give the zones again if you "
                    "add places."
                )
            return kept, share
    raise InputError(
        f"even simplified, the {counted(len(kept), 'zone')} among the places would pass {_LIMIT}. "
        "Merge zones that lie close together, or plan a smaller area."
    )


def _in_the_way(
    zones: list[Shaper],
    points: Points,
    share: float,
    outline_of: Callable[[Shaper, float], list[shapely.Polygon]],
) -> list[Shaper]:
    """A quickest way bends only at corners, so it stays in the convex hull of the places and of
    the zones that are kept. Zones are added until no other touches that hull.
    """
    envelopes = np.array([zone.envelope(share) for zone in zones])
    is_kept = np.zeros(len(zones), dtype=bool)
    hull = shapely.multipoints(points).convex_hull
    while True:
        near = np.flatnonzero(shapely.intersects(hull, envelopes) & ~is_kept)
        new = [i for i in near if shapely.intersects(hull, outline_of(zones[i], share)).any()]
        if not new:
            return [zones[index] for index in np.flatnonzero(is_kept)]
        is_kept[new] = True
        parts = [part for index in new for part in outline_of(zones[index], share)]
        hull = shapely.multipoints(shapely.get_coordinates([hull, *parts])).convex_hull
