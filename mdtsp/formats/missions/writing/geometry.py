"""Short lines on the globe, between points given as (longitude, latitude)."""

import math

import numpy as np

from mdtsp.problem.travel.straight import EARTH_RADIUS_KM, great_circle

Point = tuple[float, float]

EARTH_RADIUS = 1000 * EARTH_RADIUS_KM


def metres(origin: Point, destination: Point) -> float:
    return 1000 * float(great_circle(np.array(origin), np.array(destination)))


def bearing(origin: Point, destination: Point) -> float:
    east = _wrapped(destination[0] - origin[0]) * math.cos(math.radians(origin[1]))
    return math.degrees(math.atan2(east, destination[1] - origin[1])) % 360


def cuts(origin: Point, destination: Point, pieces: int) -> list[Point]:
    """The points that divide a line evenly. It is straight in degrees, as a zone's edge is."""
    east, north = _wrapped(destination[0] - origin[0]), destination[1] - origin[1]
    shares = (number / pieces for number in range(1, pieces))
    return [(_wrapped(origin[0] + east * each), origin[1] + north * each) for each in shares]


def rounded(point: Point) -> Point:
    """To MAVLink's precision, which is about a centimetre."""
    return round(point[0], 7), round(point[1], 7)


def _wrapped(longitude: float) -> float:
    return math.remainder(longitude, 360)
