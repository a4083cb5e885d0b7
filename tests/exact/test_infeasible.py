"""Where no plan exists, the result says why."""

import pytest

import mdtsp
from mdtsp.problem import Instance

HOME = {"x": 0, "y": 0}
COMPASS = {"north": (0, 10), "east": (10, 0), "south": (0, -10), "west": (-10, 0)}

pytestmark = pytest.mark.parametrize("method", ["auto", "exact"])


def solve(method, fleet, places, **fields):
    targets = [{"id": name, "x": x, "y": y, **fields} for name, (x, y) in places.items()]
    vehicles = [{"id": name, "depot": HOME, **own} for name, own in fleet.items()]
    instance = Instance.from_dict({"vehicles": vehicles, "targets": targets})
    return mdtsp.solve(instance, method, time_limit=120, threads=1)


def why(result):
    assert (result.status, result.stopped_by, result.routes) == ("infeasible", "proof", ())
    return result.message


def test_a_target_out_of_reach_is_named_with_the_closest_vehicle(method):
    vehicles = {"a": {"max_time": 10}, "b": {"max_time": 40, "speed": 2}}
    message = why(solve(method, vehicles, {"near": (1, 0), "far": (50, 0)}))
    assert '"far"' in message
    assert '"b", which comes closest, needs at least 50, and its max_time is 40' in message


def test_a_vehicle_that_is_barred_does_not_count(method):
    vehicles = {"a": {"max_time": 10}, "b": {}}
    assert '"a", the only one allowed' in why(solve(method, vehicles, COMPASS, vehicles=["a"]))


def test_an_end_out_of_reach(method):
    vehicles = {"a": {}, "b": {"max_time": 99, "end": {"x": 100, "y": 0}}}
    assert '"b" needs at least 100 just to reach its end' in why(solve(method, vehicles, {}))
    vehicles["b"]["end"]["name"] = "Quay"
    assert 'just to reach its end, "Quay"' in why(solve(method, vehicles, {}))


def test_pinned_targets_that_fit_singly_but_not_together(method):
    message = why(solve(method, {"a": {}, "b": {"max_time": 60}}, COMPASS, vehicles=["b"]))
    assert 'vehicle "b"' in message
    assert '"north", "east", "south", "west"' in message


def test_too_much_work_for_the_fleet(method):
    """Any two of the four take 34.1, and there are three vehicles."""
    vehicles = {name: {"max_time": 34} for name in "abc"}
    assert "however the targets are shared out" in why(solve(method, vehicles, COMPASS))


def test_a_route_of_exactly_max_time_is_allowed(method):
    square = {"a": (0.1, 0), "b": (0.1, 0.2), "c": (0, 0.2)}
    assert solve(method, {"v": {"max_time": 0.6}}, square).status == "optimal"
    assert solve(method, {"v": {"max_time": 0.6 * (1 - 1e-9)}}, square).status == "infeasible"


def test_causes_are_found_in_an_instance_too_large_for_the_tree(method):
    field = {f"{x},{y}": (x, y) for x in range(50) for y in range(50)}
    vehicles = {name: {"max_time": 500} for name in "abc"}
    assert '"stray"' in why(solve(method, vehicles, {**field, "stray": (300, 0)}))
    assert "however the targets are shared out" in why(solve(method, vehicles, field))


def test_a_target_beyond_every_endurance_is_named_with_what_is_missing(method):
    vehicles = {"a": {"endurance": 30}, "b": {"endurance": 45, "speed": 2}}
    message = why(solve(method, vehicles, {"near": (1, 0), "far": (50, 0)}, service_time=2))
    assert 'target "far"' in message
    assert '"b", which comes closest, needs at least 52, which is 7 more than' in message


@pytest.mark.parametrize("limit", [15, 34])
def test_a_max_time_that_forbids_a_plan_points_to_endurance(method, limit):
    assert "give it as endurance" in why(solve(method, {"a": {"max_time": limit}}, COMPASS))


def test_quotas_that_are_too_small_for_those_who_may_go(method):
    vehicles = {"a": {"max_targets": 1}, "b": {"max_targets": 2}}
    assert "add up to 3, for 4" in why(solve(method, vehicles, COMPASS))
    message = why(solve(method, {**vehicles, "c": {}}, COMPASS, vehicles=["a", "b"]))
    assert 'only "a", "b" can visit' in message


@pytest.mark.parametrize(
    ("rows", "reason"),
    [
        ([[0, None], [1, 0]], "there is no way to it"),
        ([[0, 1], [None, 0]], "there is no way back from it"),
    ],
)
def test_a_place_with_no_way_is_named_with_the_reason(method, rows, reason):
    document = {
        "distances": rows,
        "vehicles": [{"id": "van", "depot": {"node": 0}}],
        "targets": [{"id": "Isle", "node": 1}],
    }
    assert f'"Isle": {reason}' in why(mdtsp.solve(Instance.from_dict(document), method))


def test_a_place_inside_a_zone_is_named_unless_another_vehicle_may_go(method):
    square = [{"x": x, "y": y} for x, y in [(4, -1), (6, -1), (6, 1), (4, 1)]]
    document = {
        "profiles": {"air": {"zones": [square]}},
        "vehicles": [{"id": "drone", "depot": HOME, "profile": "air", "speed": 9}],
        "targets": [{"id": "Prison", "x": 5, "y": 0}],
    }
    message = why(mdtsp.solve(Instance.from_dict(document), method))
    assert '"Prison": it lies inside a zone' in message
    document["vehicles"].append({"id": "walker", "depot": HOME})
    assert mdtsp.solve(Instance.from_dict(document), method).makespan == 10


def test_every_target_out_of_reach_is_named_and_times_have_their_unit(method):
    document = {
        "vehicles": [{"id": "a", "depot": {"lat": 0, "lon": 0}, "speed": 60, "endurance": 20}],
        "targets": [{"id": f"t{n}", "lat": n / 20, "lon": 0} for n in range(5)],
    }
    message = why(mdtsp.solve(Instance.from_dict(document), method))
    assert "2.24 min more than its endurance of 20 min" in message
    assert message.endswith('Also out of reach: "t3", "t4".')
