"""A plan as GPX: a waypoint for each place, and for each vehicle a route and a track."""

from collections.abc import Iterator
from typing import Any

from gpxpy import gpx

from mdtsp.formats.maps.markup import GPX_SOURCE
from mdtsp.formats.tables.cells.escaping import xml_text
from mdtsp.formats.writers.maps.shapes import lines_of, places_of, stop_label, stop_timing
from mdtsp.problem import Instance, Result, credit
from mdtsp.problem.itinerary import Itinerary, itineraries


def as_gpx(result: Result) -> bytes:
    instance, document = result.instance, gpx.GPX()
    document.creator, document.name = "mdtsp", xml_text(instance.name)
    if credit.shows_streets(instance, result.routes):
        document.copyright_author, document.copyright_license = credit.AUTHOR, credit.LICENCE
    # Some viewers show only tracks, so those who go straight get one too.
    has_paths = any(route.path for route in result.routes)
    for itinerary in itineraries(instance, result.routes):
        name = xml_text(itinerary.vehicle.id)
        for number, _ in places_of(itinerary):
            document.waypoints.append(_stop(gpx.GPXWaypoint, instance, itinerary, number))
            document.waypoints[-1].source = GPX_SOURCE + name
        document.routes.append(gpx.GPXRoute(name=name))
        document.routes[-1].points = list(_route_points(instance, itinerary))
        is_known = itinerary.route.path or not instance.profile_of(itinerary.vehicle).tables()
        if has_paths and is_known and itinerary.sorties:
            document.tracks.append(_track(name, itinerary))
    return document.to_xml(version="1.1").encode()


def _route_points(instance: Instance, itinerary: Itinerary) -> Iterator[gpx.GPXRoutePoint]:
    """A sat-nav finds the streets between stops, but knows no zones: their corners are added."""
    has_zones = bool(instance.profile_of(itinerary.vehicle).zones)
    for number, stop in enumerate(itinerary.stops):
        for corner in stop.path[1:-1] if has_zones else ():
            yield _point(gpx.GPXRoutePoint, corner.lon, corner.lat, type="corner")
        yield _stop(gpx.GPXRoutePoint, instance, itinerary, number)


def _track(name: str, itinerary: Itinerary) -> gpx.GPXTrack:
    track = gpx.GPXTrack(name=name)
    track.segments = [
        gpx.GPXTrackSegment([_point(gpx.GPXTrackPoint, lon, lat) for lon, lat in line])
        for _, line in lines_of(itinerary)
    ]
    return track


def _stop(kind: type[Any], instance: Instance, itinerary: Itinerary, number: int) -> Any:
    stop = itinerary.stops[number]
    return _point(
        kind,
        stop.position.lon,
        stop.position.lat,
        name=xml_text(stop_label(itinerary, stop)),
        description=stop_timing(instance, itinerary, number),
        type=stop.kind,
    )


def _point(kind: type[Any], lon: float | None, lat: float | None, **fields: str) -> Any:
    return kind(lat, -180.0 if lon == 180 else lon, **fields)  # GPX stops just short of 180
