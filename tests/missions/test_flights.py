"""What is flown: paths, holds, speeds and endings."""

import json
import math
import random
from itertools import pairwise

import pytest
import shapely
from pyproj import Geod

from mdtsp import InputError, Instance
from mdtsp.formats.missions.writing.mission_set import MISSION_FORMATS
from tests.charts.plans import result_of
from tests.missions.plans import (
    LITCHI,
    PLAN,
    WAYPOINTS,
    at,
    box,
    flown,
    in_metres,
    mavlink_items,
    missions,
    only_file,
    planned,
    track,
    warned,
)

every_format = pytest.mark.parametrize("kind", MISSION_FORMATS, ids=lambda kind: kind.label)
SPHERE = Geod(a=6_371_008.8, f=0)


def apart(first, second):
    return SPHERE.inv(first.lon, first.lat, second.lon, second.lat)[2]


def minutes(passed):
    flying = sum(apart(a, b) / b.speed for a, b in pairwise(passed))
    return (flying + sum(each.hold for each in passed)) / 60


def area_of(zones):
    return shapely.union_all(
        [shapely.Polygon([in_metres(c["lat"], c["lon"]) for c in zone]) for zone in zones]
    )


def line_of(passed):
    """Along great circles, as an aircraft flies."""
    points = [(passed[0].lon, passed[0].lat)]
    for a, b in pairwise(passed):
        points += [*SPHERE.npts(a.lon, a.lat, b.lon, b.lat, 20), (b.lon, b.lat)]
    return shapely.LineString([in_metres(lat, lon) for lon, lat in points])


def among_zones(seed):
    """Two sorties among star-shaped zones, which are often concave and overlap."""
    draw = random.Random(seed)

    def star():
        east, north, count = draw.uniform(-600, 600), draw.uniform(-600, 600), draw.randint(4, 9)
        spokes = [(draw.uniform(30, 300), math.tau * n / count) for n in range(count)]
        return [at(east + r * math.cos(turn), north + r * math.sin(turn)) for r, turn in spokes]

    zones = [
        z for z in (star() for _ in range(7)) if area_of([z]).distance(shapely.Point(0, 0)) > 5
    ]
    area = area_of(zones)
    (outside,) = [p for p in shapely.get_parts(area.envelope.buffer(2e3) - area) if p.area > 4e6]
    places = ((draw.uniform(-900, 900), draw.uniform(-900, 900)) for _ in range(40))
    free = [p for p in places if outside.contains(shapely.Point(p).buffer(5))][:6]
    wind = {"speed": draw.choice([0, 15]), "from": draw.uniform(0, 360)}
    targets = [(*place, draw.choice([0, 0.7])) for place in free]
    route = (0, 1, 2, -1, 3, 4, 5)
    return planned(targets, route, {"zones": zones, "wind": wind}, endurance=600), area, targets


def test_no_leg_comes_near_a_zone_and_each_sortie_takes_its_planned_time():
    bends = without_room = 0
    for seed in range(40):
        result, area, targets = among_zones(seed)
        if math.isinf(result.makespan):  # the zones enclose home
            continue
        made = missions(result)
        for kind in MISSION_FORMATS:
            sorties = list(map(flown, made.files("m", kind).values()))
            for passed, own, mission in zip(
                sorties, (targets[:3], targets[3:]), made.missions, strict=True
            ):
                line = line_of(passed)
                assert not line.intersects(area.buffer(-0.1)), seed
                assert mission.tight_legs or line.distance(area) > 2.8, seed
                assert passed[0][:2] == passed[-1][:2] == (at(0, 0)["lat"], at(0, 0)["lon"])
                points = iter(passed)
                for east, north, held in own:
                    near = (p for p in points if math.dist(in_metres(*p[:2]), (east, north)) < 0.01)
                    assert next(near).hold == pytest.approx(60 * held)
                bends += len(passed) - 5
                without_room += bool(mission.tight_legs)
            assert sum(map(minutes, sorties)) == pytest.approx(result.makespan, rel=0.015), seed
    assert bends > 500 and without_room < 20


@every_format
def test_the_way_out_and_the_way_home_both_pass_the_zone_on_the_planned_side(kind):
    result = planned([(0, 1000, 1)], profile={"zones": [box(-100, 400, 300, 600)]})
    out = [(0, 0, 0), (-103, 397, 0), (-103, 603, 0)]
    assert track(only_file(result, kind)) == [*out, (0, 1000, 60), *out[::-1]]
    assert "no room" not in warned(result, kind)
    assert "return to home flies straight" in warned(result, kind)


def test_a_straight_leg_that_grazes_a_zone_is_moved_off_it():
    zone = box(1, 400, 300, 600)
    data = only_file(planned([(0, 1000)], profile={"zones": [zone]}), PLAN)
    assert line_of(flown(data)).distance(area_of([zone])) > 2.9


def test_a_long_leg_along_a_zone_does_not_bow_into_it():
    """Over 20 km, a great circle runs 12 m north of the parallel."""
    zone = box(100, 4, 19_900, 500)
    data = only_file(planned([(20_000, 0)], profile={"zones": [zone]}), PLAN)
    assert line_of(flown(data)).distance(area_of([zone])) > 2.7


@pytest.mark.parametrize(
    "target, zones",
    [
        ((0, 399), [box(-100, 400, 100, 600)]),
        ((0, 400), [box(-100, 400, 100, 600)]),
        ((0, 1000), [box(-900, 400, -2, 600), box(2, 400, 900, 600)]),
    ],
    ids=["a target beside a zone", "on its edge", "a narrow gap"],
)
def test_without_room_for_the_margin_the_plan_is_kept_and_a_warning_says_so(target, zones):
    result = planned([target], profile={"zones": zones})
    assert track(only_file(result, PLAN)) == [(0, 0, 0), (*target, 0), (0, 0, 0)]
    assert 'no room to keep 3 m from the zones from "depot" to "t0" (sortie 1' in warned(
        result, PLAN
    )


def test_the_geofence_is_whole_even_if_an_autopilot_may_not_store_it():
    zones = [box(500 + 20 * n, 0, 510 + 20 * n, 10) for n in range(17)]
    result = planned([(0, 100)], profile={"zones": zones})
    assert len(json.loads(only_file(result, PLAN))["geoFence"]["polygons"]) == 17
    assert "geofence has 68 corners" in warned(result, PLAN)
    assert "corners" not in warned(planned([(0, 100)], profile={"zones": zones[1:]}), PLAN)
    assert "no geofence" in warned(result, WAYPOINTS) and "no geofence" in warned(result, LITCHI)


@every_format
def test_in_wind_each_leg_gets_the_ground_speed_of_the_planned_airspeed(kind):
    """At 5 m/s through a north wind of 3, it makes 2 against it, 4 across it and 8 with it."""
    wind = {"wind": {"speed": 10.8, "from": 0}}
    result = planned([(0, 100), (100, 100), (100, 0)], profile=wind, speed=18)
    passed = flown(only_file(result, kind))
    assert [each.speed for each in passed[1:]] == [2, 4, 8, 4]
    assert minutes(passed) == pytest.approx(result.makespan, rel=1e-3)


@every_format
def test_targets_at_one_place_or_at_home_share_a_waypoint(kind):
    result = planned([(0, 0, 1), (50, 0, 0.5), (50, 0, 0.25), (0, 0, 2)], service_factor=2)
    assert track(only_file(result, kind)) == [(0, 0, 120), (50, 0, 90), (0, 0, 240)]


def test_a_sortie_that_never_leaves_home():
    result = planned([(0, 0, 1)])
    assert [item[:2] for item in mavlink_items(only_file(result, PLAN))] == [
        (22, 0),
        (16, 60),
        (21, 0),
    ]
    assert [(p.height, p.hold) for p in flown(only_file(result, LITCHI))] == [(60, 60), (59, 0)]


@every_format
def test_an_empty_last_sortie_flies_to_the_end(kind):
    result = planned([(0, 500)], (0, -1), end=at(800, 0), endurance=2)
    assert list(map(track, missions(result).files("m", kind).values())) == [
        [(0, 0, 0), (0, 500, 0), (0, 0, 0)],
        [(0, 0, 0), (800, 0, 0)],
    ]


def test_an_open_route_does_not_land_on_its_last_target():
    result = planned([(0, 500), (500, 0)], (0, -1, 1), end="open", endurance=2)
    first, last = map(mavlink_items, missions(result).files("m", PLAN).values())
    assert (first[-1][0], last[-1][0]) == (21, 16)
    assert 'sortie 2 of "a" will end hovering' in warned(result, PLAN)


def test_a_sortie_with_no_time_to_climb_is_named():
    result = planned([(0, 3000)], endurance=11)  # a minute to spare
    assert "Climbing" not in warned(result, PLAN, "50")
    assert 'to spare in sortie 1 of "a"' in warned(result, PLAN, "60")
    assert "above the 120 m" in warned(result, PLAN, "364")


def mixed_fleet():
    home = {**at(0, 0), "node": 0}
    vehicles = [{"id": "Van", "depot": home, "profile": "road"}]
    vehicles += [{"id": name, "depot": home, "speed": 36} for name in ("low", "high", "spare")]
    document = {
        "profiles": {"road": {"durations": [[0, 1], [1, 0]]}},
        "vehicles": vehicles,
        "targets": [{"id": f"t{n}", **at(100, 100 * n), "node": 1} for n in range(3)],
    }
    return result_of(Instance.from_dict(document), [(0,), (1,), (2,), ()])


@pytest.mark.parametrize("altitude", ["0,40,70,90", "40, 70, 90", "none,40,70,NONE"])
def test_only_vehicles_that_fly_get_missions_each_at_its_own_height(altitude):
    files = missions(mixed_fleet(), altitude).files("m", WAYPOINTS)
    heights = {name: {each.height for each in flown(data)} for name, data in files.items()}
    assert heights == {"m-low-1.waypoints": {40}, "m-high-1.waypoints": {70}}
    warnings = warned(mixed_fleet(), WAYPOINTS, altitude)
    assert 'No mission for "Van": travelling by road' in warnings
    assert 'No mission for "spare"' in warnings


def test_a_plan_in_which_nothing_flies_is_refused():
    with pytest.raises(InputError, match="no vehicle that flies has any work"):
        missions(mixed_fleet(), "none,none,60")


def test_litchi_crosses_the_antimeridian_the_short_way():
    vehicle = {"id": "a", "depot": {"lat": -17, "lon": 179.98}, "speed": 36}
    document = {"vehicles": [vehicle], "targets": [{"id": "t", "lat": -17, "lon": -179.98}]}
    passed = flown(only_file(result_of(Instance.from_dict(document), [(0,)]), LITCHI))
    assert len(passed) == 7
    assert all(179.97 < abs(each.lon) <= 180 for each in passed)
