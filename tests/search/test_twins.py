"""Interchangeable vehicles keep their territories, and others may trade them."""

import numpy as np
import pytest

import mdtsp
from mdtsp.problem import Travel
from mdtsp.solvers.search.annealer import CoolingPoint
from mdtsp.solvers.search.preprocessing import preprocess
from tests.search.test_adoption import loaded
from tests.search.test_moves import current_routes

EAST, WEST = list(range(40)), list(range(40, 80))
HOME = {"x": 0, "y": 0}


def two_towns(**second_vehicle):
    """The eastern one is the farther, so its route is the longer."""
    places = np.random.default_rng(0).uniform(0, 10, (80, 2))
    places[EAST, 0] += 300
    places[WEST, 0] -= 200
    document = {
        "vehicles": [{"id": "a", "depot": HOME}, {"id": "b", "depot": HOME, **second_vehicle}],
        "targets": [{"id": f"t{n}", "x": x, "y": y} for n, (x, y) in enumerate(places.tolist())],
    }
    return preprocess(Travel(mdtsp.Instance.from_dict(document)))


def first_route_after_annealing(data):
    annealer = loaded(data, [EAST, WEST])
    annealer.vehicles["weight"] = 1.5, 0.5
    annealer.walk["learning"] = 0
    cool = CoolingPoint(0.1, 50.0)
    annealer.anneal(cool, cool, 3_000)
    return sorted(current_routes(annealer)[0])


def test_the_longer_route_does_not_escape_to_the_twin_with_the_lower_weight():
    assert first_route_after_annealing(two_towns()) == EAST


def test_the_longer_route_still_goes_to_a_quicker_vehicle():
    assert first_route_after_annealing(two_towns(speed=1.5)) == WEST


@pytest.mark.parametrize("fields", [{}, {"end": "open"}, {"max_targets": 15}, {"endurance": 200}])
@pytest.mark.parametrize("is_one_way", [False, True])
def test_a_hot_walk_of_twins_keeps_every_target_and_every_time(fields, is_one_way):
    rng = np.random.default_rng(1)
    document = mdtsp.generate(60, [1, 1, 1, 2, 2], seed=1).to_dict() | {"version": 2}
    for vehicle in document["vehicles"]:
        vehicle |= {"depot": {"x": 50, "y": 50}, **fields}
    document["targets"][0]["vehicles"] = [each["id"] for each in document["vehicles"][:3]]
    if is_one_way:
        document["profiles"] = {"air": {"wind": {"speed": 0.3, "from": 90}}}
        for vehicle in document["vehicles"]:
            vehicle["profile"] = "air"
    data = preprocess(Travel(mdtsp.Instance.from_dict(document)))
    tactics = data.tactics._replace(exchange_rate=2, loop_rate=2, chain_rate=1, exchange_heat=5)
    annealer, donor = (loaded(data._replace(tactics=tactics), [[]] * 5, seed) for seed in (1, 2))
    for _ in range(10):
        hot = CoolingPoint(data.scales.leg * rng.uniform(0.5, 2), 300.0)
        annealer.anneal(hot, hot, 300)
        current_routes(annealer)
        annealer.adopt([donor.legs()], softness=300.0)
        current_routes(annealer)
