import copy
import dataclasses
import math
import pickle

import pytest

from mdtsp import InputError, Instance
from mdtsp.problem import Travel
from tests import oracle

DEMO = {
    "format": "mdtsp-instance",
    "version": 1,
    "name": "demo",
    "vehicles": [
        {"id": "A", "depot": {"x": 10, "y": 20}, "speed": 1.5},
        {"id": "B", "depot": {"x": 90, "y": 20}, "end": "open", "max_time": 400},
    ],
    "targets": [
        {"id": "t1", "x": 40, "y": 55},
        {"id": "t2", "x": 70, "y": 10, "vehicles": ["B"], "service_time": 2},
    ],
}


def changed(path, value):
    document = node = copy.deepcopy(DEMO)
    for step in path[:-1]:
        node = node[step]
    node[path[-1]] = value
    return document


@pytest.mark.parametrize(
    ("path", "value", "expected"),
    [
        (("vehicles", 0, "speed"), 0, r"vehicles\[0\].speed .*greater than 0"),
        (("vehicles", 0, "speed"), True, r"speed .*number"),
        (("vehicles", 0, "speed"), 1e-300, r"speed .*at least"),
        (("vehicles", 0, "sped"), 1, r'unknown field. Did you mean "speed"'),
        (("vehicles", 1, "end"), "home", r"end .*'depot' or 'open'"),
        (("vehicles", 1, "end"), {"x": 1}, r'end .*no "y"'),
        (("vehicles", 1, "id"), "A", r'vehicles\[1\].id: "A" is repeated'),
        (("vehicles",), [], "vehicles: must not be empty"),
        (("targets", 0, "x"), math.nan, r'targets\[0\].x \(id "t1"\): .*finite'),
        (("targets", 0, "x"), 10**400, r"targets\[0\].x"),
        (("targets", 0, "id"), "\ud800", r"targets\[0\].id"),
        (("targets", 1, "id"), "t1", "is repeated"),
        (("targets", 1, "vehicles"), ["b"], 'unknown vehicle "b". Did you mean "B"'),
        (("targets", 1, "vehicles"), [], "vehicles .*must not be empty"),
        (("targets", 1, "service_time"), -1, "service_time"),
        (("targets", 1), {"id": "t2", "lat": 1, "lon": 2}, "one kind of position"),
        (("targets", 1), {"id": "t2", "lat": 91, "lon": 2}, "lat .*90"),
        (("targets", 1), {"id": "t2", "node": 0}, 'no "distances"'),
        (("targets", 1), {"id": "t2"}, "has no position"),
        (("distances",), [[0, 1], [1]], r"distances\[1\]: must hold 2"),
        (("distances",), [[0, "1"], [1, 0]], r"distances\[0\]\[1\]"),
        (("distances",), [[0.0, -1.0], [1, 0]], r"distances\[0\]\[1\]"),
        (("distances",), [[0]], 'has no "node"'),
        (("version",), 3, "newer.*Upgrade"),
        (("format",), "other", "format: expected"),
    ],
)
def test_errors_name_the_field_and_the_cause(path, value, expected):
    with pytest.raises(InputError, match=expected):
        Instance.from_dict(changed(path, value))


def test_an_instance_is_immutable_and_independent_of_its_document():
    document = oracle.random_document(1, targets=3, kinds=["asymmetric"])
    instance = Instance.from_dict(document)
    before = instance.to_dict()
    document["distances"][0][1] += 1
    assert instance.to_dict() == before
    assert instance != Instance.from_dict(document)
    with pytest.raises(dataclasses.FrozenInstanceError):
        instance.name = "other"
    with pytest.raises(ValueError, match="read-only"):
        instance.distances[0, 1] = 5


def test_documents_read_back_the_same_and_times_match_the_oracle():
    for seed in range(200):
        document = oracle.random_document(seed)
        instance = Instance.from_dict(document)
        assert Instance.from_dict(instance.to_dict()) == instance
        assert pickle.loads(pickle.dumps(instance)) == instance
        travel, route = Travel(instance), range(len(instance.targets))
        for number, vehicle in enumerate(document["vehicles"]):
            expected = oracle.route_time(document, vehicle, document["targets"])
            assert travel.route_time(number, route) == pytest.approx(expected, rel=1e-9)
            assert travel.timetable(number, route)[0][-1] == pytest.approx(expected, rel=1e-9)


def test_a_quarter_of_the_equator_at_60_km_an_hour_takes_a_minute_a_km():
    vehicle = {"id": "A", "depot": {"lat": 0, "lon": 135}, "speed": 60, "end": "open"}
    target = {"id": "t", "lat": 0, "lon": -135}
    travel = Travel(Instance.from_dict({"vehicles": [vehicle], "targets": [target]}))
    assert travel.route_time(0, [0]) == pytest.approx(6371.0088 * math.pi / 2)
