"""Geographic plans for map programs and navigation devices."""

from mdtsp.formats.writers.maps.geojson import as_geojson
from mdtsp.formats.writers.maps.gpx import as_gpx
from mdtsp.formats.writers.maps.kml import as_kml

__all__ = ["as_geojson", "as_gpx", "as_kml"]
