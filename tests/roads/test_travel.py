"""Tables and paths from the real engine. In a grid, the way is as long as its two sides."""

import copy
import csv
import json
import math
import pickle
from itertools import pairwise
from urllib.request import urlopen

import numpy as np
import pytest

import mdtsp
from mdtsp import InputError
from mdtsp.roads import with_roads
from tests.oracle import data_folder
from tests.roads.town import (
    MAINLAND,
    METRES_PER_DEGREE,
    PLACES,
    SOUTH,
    STREET_KMH,
    at,
    osrm_server,
    town_document,
)

SCATTERED = [(x, y) for x in range(50, 2_000, 200) for y in range(100, 2_000, 180)]


def km_along(path):
    stretch = math.cos(math.radians(SOUTH))
    sides = (math.hypot(a.lat - b.lat, (a.lon - b.lon) * stretch) for a, b in pairwise(path))
    return sum(sides) * METRES_PER_DEGREE / 1_000


def test_a_car_goes_round_the_one_way_street_and_a_walker_does_not(town):
    instance, warnings = with_roads(town_document(["Quay"], ("car", "foot"), depot="Mill"), town)
    car, foot = instance.profiles["car"], instance.profiles["foot"]
    # Back from the quay: 50 m on, 100 m north, 1,200 m west, 100 m south and 50 m on.
    assert car.distances == pytest.approx(np.array([[0, 1.1], [1.5, 0]]), rel=0.01)
    assert foot.distances == pytest.approx(np.array([[0, 1.1], [1.1, 0]]), rel=0.01)
    # OSRM drives at four fifths of the limit and walks at 5 km/h.
    assert car.durations[0, 1] == pytest.approx(1.1 / (0.8 * STREET_KMH) * 60, rel=0.02)
    assert foot.durations[0, 1] == pytest.approx(1.1 / 5 * 60, rel=0.02)
    assert warnings == []


def test_only_the_walker_takes_the_footpath(town):
    instance, warnings = with_roads(town_document(["Park"], ("car", "foot")), town)
    assert instance.profiles["foot"].distances[0, 1] == pytest.approx(0.65, rel=0.01)
    assert instance.profiles["car"].distances[0, 1] == pytest.approx(0.25, rel=0.01)
    (warning,) = warnings
    assert 'Far from any road for travel by car: "Park" (400 m)' in warning


def test_there_is_no_way_to_an_island(source):
    instance, (warning,) = with_roads(town_document(["Mill", "Island", "Lighthouse"]), source)
    km = instance.profiles["car"].distances
    assert np.isinf(km[:2, 2:]).all() and np.isinf(km[2:, :2]).all()
    assert km[2, 3] == pytest.approx(0.3, rel=0.01)
    assert 'No way by car from a depot to "Island", "Lighthouse"' in warning
    result = mdtsp.solve(instance, time_limit=5)
    assert result.status == "infeasible"
    assert "Island" in result.message


def test_an_island_with_a_depot_is_served_from_there(source):
    document = town_document(["Mill", "Lighthouse"])
    document["vehicles"].append({"id": "islander", "depot": PLACES["Island"], "profile": "car"})
    instance, warnings = with_roads(document, source)
    result = mdtsp.solve(instance, time_limit=5)
    assert [route.targets for route in result.routes] == [("Mill",), ("Lighthouse",)]
    assert km_along(result.routes[1].path[0]) == pytest.approx(0.3, rel=0.01)
    assert warnings == []


def test_an_island_is_noticed_even_if_it_fills_a_request(town_server):
    """Asked about the island alone, OSRM keeps to it; beside the mainland, it leaves it."""
    targets = [*((3_100 + 2 * n, 1_000) for n in range(120)), "Mill"]
    instance, (warning,) = with_roads(town_document(targets, depot="Island"), town_server)
    km = instance.profiles["car"].distances
    assert km[0, 1:-1] == pytest.approx(0.05 + 0.002 * np.arange(120), abs=0.002)
    assert np.isinf(km[:-1, -1]).all()
    assert 'to "Mill": the road at the depot of "car" is cut off' in warning


def test_a_lane_behind_a_wall_is_served_from_the_street_with_a_warning(source):
    instance, (warning,) = with_roads(town_document(["Walled"]), source)
    assert instance.profiles["car"].distances[0, 1] == pytest.approx(1.3, rel=0.01)
    assert 'a nearer road is cut off from it: "Walled" (120 m)' in warning


def test_a_place_beyond_the_map_is_out_of_reach(source):
    instance, (warning,) = with_roads(town_document(["Mill", (1_000, 9_000)]), source)
    assert instance.profiles["car"].durations[2].tolist() == [math.inf, math.inf, 0]
    assert 'Out of reach by car, being over 5 km from any road: "(1000, 9000)" (7 km)' in warning


def test_places_that_only_a_drone_visits_get_no_warning(town):
    document = town_document(["Mill", "Park", "Island"])
    document["vehicles"].append({"id": "drone", "depot": at(1_000, 9_000), "speed": 50})
    for target in document["targets"][1:]:
        target["vehicles"] = ["drone"]
    assert with_roads(document, town)[1] == []


def test_a_map_of_somewhere_else_is_an_error(source):
    document = town_document([(1_000, 5_000)])
    document["vehicles"][0]["depot"] = at(1_000, 4_000)
    with pytest.raises(InputError, match=r"misses the places: .* is 2 km from any of them"):
        with_roads(document, source)
    document = town_document()
    document["vehicles"][0]["depot"] = at(1_000, 9_000)
    with pytest.raises(InputError, match='the depot of "car" is 7 km from the nearest road'):
        with_roads(document, source)


def test_paths_join_the_places_and_are_as_long_as_the_table_says(source):
    """Half-way along a street, going on rather than turning round would add 100 m or more."""
    instance, _ = with_roads(town_document([*SCATTERED, *MAINLAND]), source)
    car = pickle.loads(pickle.dumps(instance)).profiles["car"]
    stops = [t.position for t in instance.targets if t.position.lat in {at(0, 1_000)["lat"], SOUTH}]
    legs = [*pairwise(stops * 10), *pairwise(reversed(stops)), (stops[0], stops[0])]
    for (start, end), path in zip(legs, car.router.paths(legs), strict=True):
        assert (path[0], path[-1]) == (start._replace(node=None), end._replace(node=None))
        assert len(path) >= 2
        assert km_along(path) == pytest.approx(car.distances[start.node, end.node], rel=0.01)


def test_a_solved_plan_has_paths_and_its_file_does_not_name_the_source(source):
    result = mdtsp.solve(with_roads(town_document(), source)[0], time_limit=5)
    assert len(result.routes[0].path) == len(MAINLAND) + 1
    assert not any(word in json.dumps(result.to_dict()) for word in ("town.osm", "127.0.0.1"))


def test_blocks_give_the_table_of_one_request(town, town_server, tmp_path):
    document = town_document(SCATTERED)
    places = [document["vehicles"][0]["depot"], *document["targets"]]
    coordinates = ";".join(f"{each['lon']},{each['lat']}" for each in places)
    with (
        osrm_server(town, tmp_path, "--max-table-size", "200") as address,
        urlopen(f"{address}/table/v1/driving/{coordinates}") as reply,
    ):
        expected = np.array(json.load(reply)["durations"]) / 60
    limits = ("--max-table-size", "30", "--max-viaroute-size", "10")
    with osrm_server(town, tmp_path, *limits) as strict:
        for source in (town, town_server, strict):
            instance, _ = with_roads(document, source)
            assert instance.profiles["car"].durations == pytest.approx(expected)
        legs = list(pairwise(target.position for target in instance.targets))
        assert len(instance.profiles["car"].router.paths(legs)) == len(legs)


def test_each_kind_may_have_its_own_source(town, town_server):
    document = town_document(["Quay"], ("car", "foot"), depot="Mill")
    instance, warnings = with_roads(document, f"car={town_server}, foot={town}")
    back = [instance.profiles[kind].distances[1, 0] for kind in ("car", "foot")]
    assert (back, warnings) == (pytest.approx([1.5, 1.1], rel=0.01), [])
    (warning,) = with_roads(document, town_server)[1]
    assert f"by car and foot all come from {town_server}" in warning
    assert len(with_roads(town_document(kinds=["bicycle"]), town_server)[1]) == 1
    assert with_roads(town_document(kinds=["bicycle"]), f"bicycle={town_server}")[1] == []


def test_equal_places_share_a_node_and_stale_tables_are_replaced(town):
    document = town_document(["Yard", "Mill"])
    document["profiles"]["car"] |= {"durations": [[0]], "distances": [[0]]}
    document["targets"][0]["node"] = 7
    document["vehicles"][0]["end"] = dict(PLACES["Mill"])
    before = copy.deepcopy(document)
    instance, _ = with_roads(document, town)
    assert [target.position.node for target in instance.targets] == [0, 1]
    assert instance.profiles["car"].distances[0, 1] == pytest.approx(0.7, rel=0.01)
    assert document == before
    assert mdtsp.Instance.from_dict(instance.to_dict()) == instance


def test_a_profile_that_no_vehicle_uses_is_kept(town):
    document = town_document(["Island"], ("car", "foot"))
    del document["vehicles"][0]
    instance, (warning,) = with_roads(document, town)
    assert instance.profiles.keys() == {"car", "foot"} and "by foot" in warning


def test_one_place_needs_no_table(source):
    assert mdtsp.solve(with_roads(town_document(["Yard"]), source)[0]).makespan == 0


def test_another_table_stays_right_even_where_two_places_shared_a_node(town):
    document = town_document(["Mill", "Quay"])
    document["profiles"]["boat"] = {"durations": [[0, 1, 2], [3, 0, 4], [5, 6, 0]]}
    document["vehicles"][0]["depot"]["node"] = 2
    for target in document["targets"]:
        target["node"] = 0
    instance, _ = with_roads(document, town)
    yard, (mill, quay) = 2, (target.position.node for target in instance.targets)
    boat, km = instance.profiles["boat"].durations, instance.profiles["car"].distances
    assert (instance.vehicles[0].depot.node, mill) == (yard, 0)
    assert [boat[yard, mill], boat[yard, quay], boat[quay, yard], boat[mill, quay]] == [5, 5, 2, 0]
    assert [km[yard, mill], km[mill, quay]] == pytest.approx([0.7, 1.1], rel=0.01)


def test_monaco_has_the_times_of_a_recorded_reply(town, tmp_path):
    folder = data_folder("roads")
    with (folder / "monaco_points.csv").open() as file:
        rows = [{"lat": float(r["lat"]), "lon": float(r["lon"])} for r in csv.DictReader(file)]
    document = town_document()
    document["vehicles"][0]["depot"] = rows[0]
    document["targets"] = [{"id": n, **row} for n, row in enumerate(rows[1:])]
    recorded = json.loads((folder / "osrm_table_monaco.json").read_bytes())
    with osrm_server(folder / "monaco.osm.pbf", tmp_path) as address:
        for source in (folder / "monaco.osm.pbf", address):
            car = with_roads(document, source)[0].profiles["car"]
            assert car.durations * 60 == pytest.approx(np.array(recorded["durations"]))
            assert car.distances * 1_000 == pytest.approx(np.array(recorded["distances"]))
