"""A plan takes over from another each difference that pays."""

import numpy as np
import pytest

import mdtsp
from mdtsp.problem import Travel
from mdtsp.solvers.search.annealer import Annealer, CoolingPoint
from mdtsp.solvers.search.preprocessing import preprocess
from tests.search.test_moves import current_routes, data_for


def loaded(data, routes, seed=0):
    annealer = Annealer(data, seed)
    annealer.load(routes, np.random.default_rng(seed))
    return annealer


def ring(count, vehicles=1):
    """Round the circle is the shortest tour. The depot lies between the last and the first."""
    angles = 2 * np.pi * np.arange(count + 1) / (count + 1)
    *places, depot = ({"x": 100 * np.cos(angle), "y": 100 * np.sin(angle)} for angle in angles)
    document = {
        "vehicles": [{"id": f"v{number}", "depot": depot} for number in range(vehicles)],
        "targets": [{"id": f"t{number}"} | place for number, place in enumerate(places)],
    }
    return preprocess(Travel(mdtsp.Instance.from_dict(document)))


def reversed_between(route, first, end):
    return route[:first] + route[first:end][::-1] + route[end:]


@pytest.mark.parametrize("donor_direction", [1, -1])
def test_two_plans_with_different_faults_give_one_with_neither(donor_direction):
    data, tour = ring(30), list(range(30))
    annealer = loaded(data, [reversed_between(tour, 3, 9)])
    donor = loaded(data, [reversed_between(tour, 15, 25)[::donor_direction]])
    annealer.adopt([donor.legs()], softness=10.0)
    assert current_routes(annealer) in ([tour], [tour[::-1]])


def test_at_one_depot_it_does_not_matter_which_vehicle_has_the_better_route():
    data, one, other = ring(30, vehicles=2), list(range(15)), list(range(15, 30))
    annealer = loaded(data, [reversed_between(one, 0, 6), other])
    donor = loaded(data, [reversed_between(other, 4, 9), one])
    annealer.adopt([donor.legs()], softness=10.0)
    assert sorted(min(route, route[::-1]) for route in current_routes(annealer)) == [one, other]


@pytest.mark.parametrize("kind", ["plane", "one depot", "open", "one way", "rules"])
@pytest.mark.parametrize("vehicles", [1, 3])
def test_adoption_shortens_a_hot_plan_and_keeps_every_target_and_every_time(kind, vehicles):
    data = data_for(kind, vehicles, np.random.default_rng(vehicles))
    annealer, donor = (loaded(data, [[]] * vehicles, seed) for seed in (1, 2))
    hot, cold = (CoolingPoint(heat * data.scales.leg, 300.0) for heat in (1, 0.05))
    gains = []
    for _ in range(10):
        annealer.anneal(hot, hot, 500)
        donor.anneal(hot, cold, 1_000)
        before = annealer.even_time()
        annealer.adopt([donor.legs()], softness=300.0)
        gains.append(1 - annealer.even_time() / before)
        current_routes(annealer)
    assert np.mean(gains) > 0.005
    assert vehicles > 1 or kind == "rules" or min(gains) >= 0  # a lone route's time is the cost
