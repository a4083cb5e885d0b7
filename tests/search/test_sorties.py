"""The search with every kind of travel, batteries and shifts."""

import itertools
import math
import random

import numpy as np
import pytest

import mdtsp
from mdtsp.problem import Instance, Travel
from mdtsp.problem.travel import sorties_of
from mdtsp.solvers.compiled import network
from mdtsp.solvers.search.first_sorties import routes_cut_into_sorties
from mdtsp.solvers.search.preprocessing import preprocess
from mdtsp.solvers.splitting import split
from tests.exact.proving import prove_by_subsets
from tests.oracle import Timer, assert_valid, brute_force, mixed_document, valid_route_times


def search(document, iterations=5_000, **options):
    options = {"threads": 1, **options}
    return mdtsp.solve(Instance.from_dict(document), "search", iterations=iterations, **options)


def survey(targets, seed=0, vehicles=3, **fields):
    document = mdtsp.generate(targets, [1, 1.5, 2][:vehicles], grid=100, seed=seed).to_dict()
    for vehicle in document["vehicles"]:
        vehicle |= {"endurance": 160, "turnaround": 15, **fields}
    for target in document["targets"]:
        target["service_time"] = 5
    return document


@pytest.mark.parametrize("first", range(0, 180, 60))
def test_tiny_instances_reach_the_optimum(first):
    for seed in range(first, first + 60):
        document = mixed_document(seed, targets=seed % 5)
        optimum, result = brute_force(document), search(document)
        assert (result.makespan is None) == (optimum is None)
        if result.routes:
            assert_valid(result)
            assert result.makespan == pytest.approx(optimum, rel=1e-9)


@pytest.mark.parametrize("seed", range(4))
def test_sorties_are_chosen_as_well_as_they_can_be(seed):
    document = survey(13, seed, vehicles=2)
    optimum = prove_by_subsets(document).makespan
    assert search(document, 30_000).makespan == pytest.approx(optimum)


@pytest.mark.parametrize("kind", ["planar", "geographic"])
def test_computed_legs_in_wind_are_those_of_the_table(monkeypatch, kind):
    document = mixed_document(5, False, targets=40, kinds=[kind], limits=False)
    breeze = 0.5 * min(vehicle["speed"] for vehicle in document["vehicles"])
    document["profiles"] = {"air": {"wind": {"speed": breeze, "from": 70}}}
    document["vehicles"] = [
        {
            "id": name,
            "depot": own["depot"],
            "speed": own["speed"],
            "profile": "air",
            "endurance": 90,
        }
        for name, own in zip("ab", itertools.cycle(document["vehicles"]))
    ]
    for target in document["targets"]:
        target.pop("vehicles", None)
    tabulated = search(document, 40_000)
    monkeypatch.setattr(network, "_MOST_TABULATED_STOPS", 0)
    computed = search(document, 40_000)
    assert_valid(computed)
    assert computed.makespan == pytest.approx(tabulated.makespan, rel=0.01)


def test_a_large_instance_on_two_threads_keeps_every_rule():
    document = survey(1_300, max_targets=450)
    document["vehicles"].append({**document["vehicles"][0], "id": "late", "start_time": 300})
    assert_valid(search(document, 30_000, threads=2))


@pytest.mark.parametrize("tie_break", ["total_time", "balance"])
def test_ties_are_broken_as_brute_force_would(tie_break):
    def ranking(times):
        times = sorted((round(time, 6) for time in times), reverse=True)
        return times if tie_break == "balance" else [times[0], round(sum(times), 4)]

    for seed in range(30):
        document = mixed_document(seed, targets=4)
        if best := min(map(ranking, valid_route_times(document)), default=None):
            result = search(document, tie_break=tie_break)
            assert ranking(route.time for route in result.routes) == pytest.approx(best)


def test_a_warm_start_keeps_its_sorties_or_is_cut_afresh():
    first = search(survey(40), 20_000)
    assert search(survey(40), 1, start=first).makespan <= first.makespan
    assert_valid(search(survey(40, endurance=140), 1, start=first))
    assert_valid(search(survey(45), 1, start=first))
    unlimited = survey(40)
    for vehicle in unlimited["vehicles"]:
        del vehicle["endurance"]
    assert search(unlimited, 1, start=first).makespan < first.makespan


def test_a_fixed_order_is_cut_at_the_best_places():
    for seed in range(80):
        document = mixed_document(seed, targets=6, limits=False)
        vehicle = document["vehicles"][0] | {"endurance": 45, "max_targets": 6}
        document["vehicles"][0] = vehicle
        order = random.Random(seed).sample(range(6), 6)
        timer, targets = Timer(document, vehicle), document["targets"]
        best = min(map(timer.finish, timer.cuts([targets[each] for each in order])))
        sorties = sorties_of(split(Travel(Instance.from_dict(document)), 0, order))
        time = timer.finish([[targets[each] for each in sortie] for sortie in sorties])
        assert time == pytest.approx(best) or time == best == math.inf


def test_a_sparse_network_is_toured_without_a_missing_leg():
    """Only a hidden ring and a few chords exist."""
    draw, size = random.Random(1), 60
    ring = draw.sample(range(size), size)
    rows = [[draw.randint(1, 99) if draw.random() < 0.1 else None for _ in ring] for _ in ring]
    for here, there in itertools.pairwise([*ring, ring[0]]):
        rows[here][there] = 50
    document = {
        "distances": rows,
        "vehicles": [{"id": name, "depot": {"node": 0}} for name in "ab"],
        "targets": [{"id": f"t{node}", "node": node} for node in range(1, size)],
    }
    assert_valid(search(document, 100_000))


@pytest.mark.parametrize(("seed", "targets"), [(460, 5), (783, 6), (3281, 5), (5003, 5)])
def test_a_target_is_reached_through_another(seed, targets):
    """In each, greedy insertion alone never finds the optimum, or seldom."""
    document = mixed_document(seed, shifts=seed > 3000, targets=targets)
    optimum = prove_by_subsets(document).makespan
    assert search(document, 30_000).makespan == pytest.approx(optimum)


def test_first_routes_cut_into_sorties_also_reach_the_optimum(monkeypatch):
    """Large fleets begin this way, and must place the targets that a battery could not reach."""
    monkeypatch.setattr("mdtsp.solvers.search.MOST_INSERTED", 0)
    documents = (mixed_document(seed, targets=4) for seed in range(80))
    with_batteries = [d for d in documents if any("endurance" in v for v in d["vehicles"])]
    assert len(with_batteries) > 20
    for document in with_batteries:
        optimum = brute_force(document)
        assert search(document).makespan == (optimum and pytest.approx(optimum, rel=1e-9))


def test_a_large_fleet_with_batteries_has_a_valid_first_plan():
    assert_valid(search(survey(10_500, endurance=400), iterations=1))


def test_a_target_that_only_the_last_sortie_reaches_leaves_the_rest_cut():
    document = survey(300, vehicles=1, endurance=290, end={"x": 250, "y": 50})
    document["vehicles"][0]["depot"] = {"x": 50, "y": 50}
    document["targets"].append({"id": "on the way", "x": 240, "y": 50})
    data = preprocess(Travel(Instance.from_dict(document)))
    (route,) = routes_cut_into_sorties(data, [[]], np.random.default_rng(0), lambda: None)
    assert sorted(stop for stop in route if stop >= 0) == list(range(300))
    assert data.travel.sortie_times(0, route).max() <= 290
