"""Times of legs by table, in wind and round zones, and the faults in a profile."""

import json
import math
import pickle

import numpy as np
import pytest

import mdtsp
from mdtsp.problem import InputError, Instance, Result, Travel
from tests.oracle import Timer, mixed_document


def corners(*points):
    return [{"x": x, "y": y} for x, y in points]


SQUARE = corners((4, -1), (6, -1), (6, 1), (4, 1))


def flight(rules, **fields):
    return {
        "profiles": {"air": rules},
        "vehicles": [{"id": "a", "depot": {"x": 0, "y": 0}, "profile": "air", **fields}],
        "targets": [{"id": "t", "x": 10, "y": 0}],
    }


def out_and_back(document):
    travel = Travel(Instance.from_dict(document))
    return (travel.legs(0, [0]) * travel.pace[0]).tolist()


@pytest.mark.parametrize("first", range(0, 120, 40))
def test_every_leg_takes_as_long_as_an_independent_timer_says(first):
    for seed in range(first, first + 40):
        document = mixed_document(seed, targets=5)
        travel = Travel(Instance.from_dict(document))
        for number, vehicle in enumerate(document["vehicles"]):
            timer, places = Timer(document, vehicle), [*document["targets"], vehicle["depot"]]
            stops = np.array([*range(5), travel.start(number)])
            times = travel.lengths(number, stops[:, None], stops) * travel.pace[number]
            expected = np.array([[timer.leg(a, b) for b in places] for a in places])
            np.fill_diagonal(expected, times.diagonal())
            assert times == pytest.approx(expected, rel=1e-7)


def test_a_west_wind_helps_on_the_way_east():
    assert out_and_back(flight({"wind": {"speed": 3, "from": 270}}, speed=5)) == pytest.approx(
        [10 / 8, 10 / 2]
    )
    crossing = flight({"wind": {"speed": 3, "from": 0}}, speed=5)
    assert out_and_back(crossing) == pytest.approx([10 / 4, 10 / 4])


def test_a_vehicle_follows_an_edge_but_not_a_seam():
    assert out_and_back(flight({"zones": [SQUARE]}))[0] == pytest.approx(2 + 2 * math.sqrt(17))
    upper, lower = (corners((4, 0), (6, 0), (6, side), (4, side)) for side in (1, -1))
    assert out_and_back(flight({"zones": [upper]}))[0] == 10
    assert out_and_back(flight({"zones": [upper, lower]})) == out_and_back(
        flight({"zones": [SQUARE]})
    )


def test_zones_that_enclose_a_place_cut_it_off():
    cup = corners((8, -2), (12, -2), (12, 2), (11, 2), (11, -1), (9, -1), (9, 2), (8, 2))
    lid = corners((8, 2), (12, 2), (12, 3), (8, 3))
    assert math.isfinite(out_and_back(flight({"zones": [cup]}))[0])
    result = mdtsp.solve(Instance.from_dict(flight({"zones": [cup, lid]})))
    assert result.status == "infeasible"
    assert "zones cut it off" in result.message


@pytest.mark.parametrize(
    ("document", "place", "cause"),
    [
        (flight({"wind": {"speed": 1, "from": 0}}), "vehicles[0].speed", "no headway"),
        (flight({"zones": [corners((2, 2), (4, 4), (4, 2), (2, 4))]}), "zones[0]", "crosses"),
        (flight({"zones": [SQUARE, corners((2, 2), (3, 3))]}), "zones[1]", "fewer than three"),
        (flight({"zones": [SQUARE]}, depot={"x": 5, "y": 0}), "vehicles[0].depot", "inside a zone"),
        (flight({"zones": [SQUARE]}, end={"x": 5, "y": 0}), "vehicles[0].end", "inside a zone"),
        (flight({"zones": [[{"lat": 1, "lon": 1}]]}), "zones[0][0]", "one kind of position"),
        (flight({"zones": [SQUARE]}) | {"rounding": "up"}, ".zones", "unrounded"),
        (flight({"zones": [SQUARE], "durations": [[0]]}), "profiles", "both a table"),
        (flight({"durations": [[0]]}), "vehicles[0].depot", 'no "node"'),
        (flight({"durations": [[0]]}, speed=2), "vehicles[0].speed", "no effect"),
        (flight({"durations": [[0, 1], [1]]}), "durations[1]", "2 numbers"),
        (flight({"durations": [[0]], "distances": [[0, 1], [1, 0]]}), ".distances", "same nodes"),
        (flight({"roads": "car"}), "profiles", "--roads"),
        (flight({"winds": {}}), "winds", "Did you mean"),
        (flight({}, profile="Air"), "vehicles[0].profile", "unknown profile"),
        (flight({}, endurance=0), "vehicles[0].endurance", "greater than 0"),
        (flight({}, max_targets=1.5), "vehicles[0].max_targets", "integer"),
    ],
)
def test_a_fault_is_named_with_its_place(document, place, cause):
    with pytest.raises(InputError) as error:
        Instance.from_dict(document)
    assert place in str(error.value)
    assert cause in str(error.value)


def test_zones_across_the_antimeridian_are_refused_by_name():
    zone = [{"lat": lat, "lon": lon} for lat, lon in [(1, 179), (2, 179), (2, 179.5)]]
    document = {
        "profiles": {"air": {"zones": [zone]}},
        "vehicles": [{"id": "a", "depot": {"lat": 0, "lon": 179}, "profile": "air"}],
        "targets": [{"id": "t", "lat": 0, "lon": -179}],
    }
    with pytest.raises(InputError, match="antimeridian"):
        Instance.from_dict(document)


def test_instances_and_results_of_version_2_survive_json_and_pickling():
    for seed in range(40):
        instance = Instance.from_dict(mixed_document(seed))
        result = mdtsp.solve(instance, "search", iterations=50, threads=1)
        saved = json.loads(json.dumps(result.to_dict(), allow_nan=False))
        assert saved["version"] == saved["instance"]["version"] == 2
        for again in Result.from_dict(saved), pickle.loads(pickle.dumps(result)):
            assert again.instance == instance
            assert [each.to_dict() for each in again.routes] == saved["routes"]


def test_vehicles_and_routes_unpack_as_they_did():
    result = mdtsp.solve(Instance.from_dict(flight({"zones": [SQUARE]}, endurance=30)))
    name, _depot, _speed, _end, _max_time = result.instance.vehicles[0]
    vehicle, targets, _time, _distance = route = result.routes[0]
    assert (vehicle, targets, route.sorties) == (name, ("t",), (("t",),))
    assert list(map(len, route.path)) == [4, 4]


@pytest.mark.parametrize("depth", [-1e-6, 0, 1e-9, 1e-6])
def test_a_place_on_an_edge_is_reached_along_it_despite_rounding(depth):
    document = flight({"zones": [corners((0, 0), (100, 0), (0, 100))]}, depot={"x": -10, "y": -10})
    document["targets"][0] |= {"x": 25, "y": 75 - depth}
    way = math.hypot(10, 110) + math.hypot(25, 25)
    assert out_and_back(document) == pytest.approx([way, way])


def test_a_warm_start_lends_its_streets_where_the_map_is_gone():
    yard, corner, mast = ({"lat": 1.0, "lon": lon} for lon in (1.0, 1.1, 1.2))
    document = {
        "profiles": {"car": {"roads": "car", "durations": [[0, 5], [6, 0]]}},
        "vehicles": [{"id": "van", "depot": {**yard, "node": 0}, "profile": "car"}],
        "targets": [{"id": "t", **mast, "node": 1}],
    }
    first = mdtsp.solve(Instance.from_dict(document))
    assert "drawn as straight lines" in first.warnings[0]
    saved = first.to_dict()
    saved["routes"][0]["path"] = streets = [[yard, corner, mast], [mast, corner, yard]]
    again = mdtsp.solve(first.instance, start=Result.from_dict(saved))
    assert (again.routes[0].to_dict()["path"], again.warnings) == (streets, ())
