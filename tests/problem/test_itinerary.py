"""Itineraries agree with the oracle's times, stop by stop."""

import itertools
from dataclasses import replace

import pytest

from mdtsp import Instance
from mdtsp.problem.itinerary import itineraries
from mdtsp.problem.travel import RETURN
from tests.charts.plans import in_two_sorties, mixed_results, result_of
from tests.oracle import Timer


def test_stops_and_sorties_have_their_times_distances_and_spare_time():
    result = in_two_sorties()
    drone, idle = itineraries(result.instance, result.routes)
    assert [
        (s.kind, s.name, s.sortie, s.distance, s.arrival, s.departure) for s in drone.stops
    ] == [
        ("depot", "Yard", 1, 0, 7, 7),
        ("target", "east", 1, 10, 17, 21),
        ("return", "Yard", 1, 10, 31, 34),
        ("target", "north", 2, 12, 46, 46),
        ("end", "Yard", 2, 12, 58, 58),
    ]
    assert [(s.departure, s.time, s.spare, s.distance) for s in drone.sorties] == [
        (7, 24, 6, 20),
        (34, 24, 6, 24),
    ]
    assert [stop.departure for stop in idle.stops] == [0, 0]
    assert idle.sorties == ()


def test_every_kind_of_travel_agrees_with_the_oracle():
    for result in mixed_results():
        document = result.instance.to_dict()
        targets = {target["id"]: target for target in document["targets"]}
        fleet = itineraries(result.instance, result.routes)
        for own, itinerary in zip(document["vehicles"], fleet, strict=True):
            timer, stops = Timer(document, own), itinerary.stops
            places = [stop.position.to_dict() for stop in stops]
            for n, (a, b) in enumerate(itertools.pairwise(stops)):
                assert b.arrival - a.departure == pytest.approx(timer.leg(*places[n : n + 2]))
            assert stops[-1].departure == pytest.approx(itinerary.route.time)
            for sortie in itinerary.sorties:
                visits = [targets[s.name] for s in sortie.stops if s.kind == "target"]
                is_last = sortie is itinerary.sorties[-1]
                assert sortie.time == pytest.approx(timer.sortie(visits, is_last))


@pytest.mark.parametrize(
    ("distances", "legs"), [({}, [None] * 3), ({"distances": [[0, 9], [None, 0]]}, [0, 9, None])]
)
def test_a_distance_that_no_table_gives_is_not_zero(distances, legs):
    document = {
        "profiles": {"road": {"durations": [[0, 2], [3, 0]], **distances}},
        "vehicles": [{"id": "Van", "depot": {"node": 0}, "profile": "road"}],
        "targets": [{"id": "t", "node": 1}],
    }
    result = result_of(Instance.from_dict(document), [(0,)])
    (van,) = itineraries(result.instance, result.routes)
    assert [stop.distance for stop in van.stops] == legs
    assert van.distance is None


def test_a_last_sortie_may_only_go_to_the_end():
    instance = in_two_sorties().instance
    drone = instance.vehicles[0]._replace(end=instance.targets[1].position)
    instance = replace(instance, vehicles=(drone,), targets=instance.targets[:1])
    (own,) = itineraries(instance, result_of(instance, [(0, RETURN)]).routes)
    assert [(sortie.target_count, sortie.time) for sortie in own.sorties] == [(1, 24), (0, 12)]
