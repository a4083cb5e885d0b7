"""From a map file to a profile's zones, in three steps that touch neither disk nor network.

`read_zones` finds the polygons in a file's bytes, `placed_among` gives them the places' kind of
coordinates, and `with_clearance` makes of them zones that an instance can hold.
"""

from mdtsp.formats.zones.area import Area, ZoneFile, areas_of, corners_of
from mdtsp.formats.zones.files import read_zones
from mdtsp.formats.zones.outlines import with_clearance
from mdtsp.formats.zones.placing import placed_among

__all__ = [
    "Area",
    "ZoneFile",
    "areas_of",
    "corners_of",
    "placed_among",
    "read_zones",
    "with_clearance",
]
