"""Outliers, matrices with no geometry, packing, and many targets at few nodes."""

import random
import threading

import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment

import mdtsp
from mdtsp.problem import Travel
from mdtsp.solvers.search import annealer_pool, grace, renumbering, tie_breaking
from mdtsp.solvers.search.annealer import Annealer, CoolingPoint
from mdtsp.solvers.search.preprocessing import preprocess
from tests import oracle


def search(document, iterations, **options):
    instance = mdtsp.Instance.from_dict(document)
    result = mdtsp.solve(instance, "search", iterations=iterations, **{"threads": 1, **options})
    oracle.assert_valid(result)
    return result


def on_matrix(matrix, speeds=(1,), nodes=None):
    """The first nodes are the depots."""
    nodes = range(len(speeds), len(matrix)) if nodes is None else nodes
    return {
        "vehicles": [
            {"id": f"v{n}", "depot": {"node": n}, "speed": speed} for n, speed in enumerate(speeds)
        ],
        "targets": [{"id": f"t{n}", "node": int(node)} for n, node in enumerate(nodes)],
        "distances": [
            [None if np.isinf(each) else each for each in row] for row in matrix.tolist()
        ],
    }


def scales(document):
    return preprocess(Travel(mdtsp.Instance.from_dict(document))).scales


@pytest.mark.parametrize("outlier", ["place", "service", "only service", "leg"])
def test_one_outlier_hardly_changes_the_scales(outlier):
    document = mdtsp.generate(300, [1, 2], seed=1).to_dict()
    points = np.array([(target["x"], target["y"]) for target in document["targets"]])
    if outlier == "leg":
        document = on_matrix(np.linalg.norm(points[:, None] - points, axis=2), [1, 2])
    for target in document["targets"]:
        target["service_time"] = 0 if outlier == "only service" else 5
    before = scales(document)
    if outlier == "leg":
        for other in range(12, 300):
            document["distances"][10][other] = document["distances"][other][10] = 1e9
    else:
        document["targets"][10]["x" if outlier == "place" else "service_time"] = 1e9
    assert scales(document)[:2] == pytest.approx(before[:2], rel=0.1)


@pytest.mark.parametrize("seed", range(3))
def test_a_random_matrix_ends_near_its_assignment_bound(seed):
    matrix = np.random.default_rng(seed).integers(1, 1000, (150, 150)).astype(float)
    result = search(on_matrix(matrix), 60_000)
    np.fill_diagonal(matrix, np.inf)
    assert result.makespan <= 1.04 * matrix[linear_sum_assignment(matrix)].sum()


@pytest.mark.parametrize("forbidden", [1e9, np.inf])
@pytest.mark.parametrize("is_symmetric", [False, True])
def test_a_hidden_tour_is_found(forbidden, is_symmetric):
    """One tour's legs, and two more from each node, are all that may be used."""
    rng, matrix = np.random.default_rng(5), np.full((120, 120), forbidden)
    tour = rng.permutation(120)
    for ends in (np.roll(tour, -1), *rng.integers(120, size=(2, 120))):
        matrix[tour, ends] = rng.integers(10, 100, 120)
    matrix = np.minimum(matrix, matrix.T) if is_symmetric else matrix
    assert search(on_matrix(matrix), 30_000).makespan < 120 * 100


@pytest.mark.parametrize("seed", range(8))
def test_service_that_dwarfs_travel_is_packed_as_brute_force_packs_it(seed):
    document, rng = (
        mdtsp.generate(7, [1000, 1, 0.001], grid=3, seed=seed).to_dict(),
        random.Random(seed),
    )
    for target in document["targets"]:
        target["service_time"] = 1e6 * rng.randrange(2 + 8 * (seed % 2))
    assert search(document, 20_000).makespan == pytest.approx(
        oracle.brute_force(document), rel=1e-6
    )


@pytest.mark.parametrize("seed", range(12))
def test_chains_in_pairs_keep_every_target_and_every_time(seed):
    """On few targets, chains often cut beside a depot or an end. A hot walk takes most of them."""
    rng = np.random.default_rng(seed)
    matrix = rng.integers(1, 1000, (15, 15)).astype(float)
    document = on_matrix(matrix + matrix.T if seed % 3 == 0 else matrix, [1, 1.5, 2])
    if seed % 2:
        document["vehicles"][0]["endurance"] = 5000
        document["vehicles"][1]["end"] = "open"
    data = preprocess(Travel(mdtsp.Instance.from_dict(document)))
    tactics = data.tactics._replace(pairings=8, chain_rate=2, chain_heat=1, longest_chain=10)
    annealer = Annealer(data._replace(tactics=tactics), seed)
    annealer.load([[], [], []], rng)
    hot = CoolingPoint(3 * data.scales.leg, 1000.0)
    annealer.anneal(hot, hot, 10_000)
    best = annealer.best()
    assert sorted(stop for route in best.routes for stop in route if stop >= 0) == list(range(12))
    times = [data.travel.route_time(*each) for each in enumerate(best.routes)]
    assert best.score.makespan == pytest.approx(max(times))


@pytest.mark.parametrize("targets", [1500, 4000])
def test_many_targets_at_few_nodes_need_no_table_of_targets(targets):
    """The nodes lie in a row, so the optimum is to the last and back."""
    matrix = np.abs(np.arange(20.0)[:, None] - np.arange(20))
    document = on_matrix(matrix, nodes=np.random.default_rng(0).integers(20, size=targets))
    problem = preprocess(Travel(mdtsp.Instance.from_dict(document))).problem
    assert problem.network.table.shape == (20, 20)
    assert (problem.neighbours != np.arange(targets)[:, None]).all()
    assert search(document, 2000).makespan == 38


def test_renumbered_targets_keep_their_fields_and_a_warm_start(monkeypatch):
    monkeypatch.setattr(renumbering, "_FEWEST_TARGETS", 0)
    document = mdtsp.generate(300, [1, 2, 1], pinned=0.1, seed=3).to_dict()
    document["vehicles"][0]["endurance"] = 700
    first = search(document, 20_000, tie_break="balance")
    assert search(document, 1, start=first).makespan <= first.makespan


def test_a_large_fleet_ends_even():
    """Even a perfectly shared tour through the targets would take about 0.74 √(n A) / Σ speeds."""
    document = mdtsp.generate(4000, [1, 1.5, 2] * 27, grid=100, seed=2).to_dict()
    result = search(document, 600_000, threads=2)
    assert result.makespan < 1.2 * 0.74 * np.sqrt(4000 * 100**2) / (4.5 * 27)


def test_the_closing_two_opt_stops_when_told():
    data = preprocess(Travel(mdtsp.generate(5000, [1], seed=1)))
    plan, answers = [list(range(5000))], iter([False, False])
    (route,) = tie_breaking.after_two_opt(data, plan, lambda: next(answers, True))
    (finished,) = tie_breaking.after_two_opt(data, plan, lambda: False)
    assert sorted(route) == plan[0]
    times = [data.travel.route_time(0, each) for each in (finished, route, plan[0])]
    assert times[0] < times[1] < times[2]


def test_stop_need_not_wait_for_a_first_plan(monkeypatch):
    monkeypatch.setattr(grace, "_SECONDS", -1e-3)
    cancel = threading.Event()
    cancel.set()
    result = mdtsp.solve(mdtsp.generate(50), "search", cancel=cancel)
    assert (result.stopped_by, result.status) == ("cancelled", "unknown")
    assert "cancelled before it found a plan" in result.message


def test_stiff_prices_pay_where_a_remote_target_takes_most_of_the_makespan(monkeypatch):
    def makespan(points):
        (x, y), *others = points
        fleet = [{"id": f"v{n}", "depot": {"x": x, "y": y}} for n in range(7)]
        targets = [{"id": f"t{n}", "x": p[0], "y": p[1]} for n, p in enumerate(others)]
        return search({"vehicles": fleet, "targets": targets}, 40_000).makespan

    drawn = np.random.default_rng(0).uniform(size=(12, 100, 2)).tolist()
    stiff = sum(map(makespan, drawn))
    monkeypatch.setattr(annealer_pool, "_REMOTE", (2, 3))
    assert stiff < sum(map(makespan, drawn))
