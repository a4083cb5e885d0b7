"""Travel times and paths along roads, from OSRM: embedded on a map extract, or on a server."""

from mdtsp.roads.engine import Progress
from mdtsp.roads.extract import EXTRACT_SUFFIXES
from mdtsp.roads.fetching import with_roads
from mdtsp.roads.installation import why_no_extracts
from mdtsp.roads.sources import describe_source

__all__ = ["EXTRACT_SUFFIXES", "Progress", "describe_source", "why_no_extracts", "with_roads"]
