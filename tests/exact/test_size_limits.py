"""Beyond each size limit, other code finds the bounds. Lowered limits bring it to small cases."""

import math

import numpy as np
import pytest
from scipy.sparse.csgraph import csgraph_from_dense, dijkstra, floyd_warshall, minimum_spanning_tree

from benchmarks.bound_limits import LIMITS, bounds_of, clustered, lowered
from mdtsp.problem import Instance, Travel
from mdtsp.solvers import reach, ways
from mdtsp.solvers.exact.bounds import forest_bound, shortcuts, target_sets, workload
from mdtsp.solvers.exact.bounds.forest import ascent, kd_tree, pairs, spatial_pairs
from mdtsp.solvers.exact.bounds.shortest_paths import Shortest
from tests.exact.proving import assert_holds, bounded, new_run, prove_by_subsets
from tests.oracle import mixed_document


@pytest.fixture(autouse=True)
def quick(monkeypatch):
    monkeypatch.setattr(workload, "_STAGES", ((1, 0.08, 0.003, 100, 1),))


def beyond_the_limits(monkeypatch, seed):
    """Each bit of the seed lowers a limit, and few candidates leave the work to the checks."""
    switches = [
        [(forest_bound, "_MOST_TABULATED", 0), (kd_tree, "_LEAF", 2)],
        [(forest_bound, "_MOST_DEPOT_LEGS", 0)],
        [(shortcuts, "_MOST_ROUNDED_PLACES", 0)],
        [(target_sets, "_FEWEST_REPEATS", 0), (target_sets, "_MOST_SITES", 2)],
        [(pairs, "NEIGHBOURS", 1), (spatial_pairs, "NEIGHBOURS", 1), (ascent, "_MOST_CHECKS", 1)],
        [(reach, "_FEWEST_SEARCHES", 1), (reach, "_SEARCH_STEPS", 0)],
        [(ways, "_MOST_PLACES", 0), (ways, "_MOST_NEAR_LEGS", 0), (ways, "_FEWEST_NEIGHBOURS", 2)],
    ]
    for bit, settings in enumerate(switches):
        for setting in settings if seed >> bit & 1 else ():
            monkeypatch.setattr(*setting)
    monkeypatch.setattr("mdtsp.solvers.exact.bounds.shortest_paths._MOST_TABULATED_TARGETS", -1)


def small_document(seed):
    return mixed_document(seed, travel=seed % 3 == 0, shifts=seed % 5 < 2, targets=1 + seed % 9)


def test_no_bound_beyond_the_limits_exceeds_the_optimum():
    for seed in range(128):
        optimum = prove_by_subsets(document := small_document(seed)).makespan
        with pytest.MonkeyPatch.context() as monkeypatch:
            beyond_the_limits(monkeypatch, seed)
            assert_holds(bounded(document), optimum)


@pytest.mark.parametrize("limit", LIMITS, ids=lambda limit: limit.name)
def test_no_bound_falls_at_a_limit(limit):
    for kind in limit.kinds:
        instance = clustered(kind, 150, 6, limit.has_depots)
        with lowered(limit, is_beyond=False):
            below = bounds_of(instance)
        with lowered(limit, is_beyond=True):
            beyond = bounds_of(instance)
        assert beyond.trips >= 0.98 * below.trips > 0
        assert beyond.workload >= 0.95 * below.workload > 0


def towns(count, size):
    """Small grids of unit steps, at the corners of a polygon with sides of 1,000."""
    radius = 500 / math.sin(math.pi / count)
    corners = radius * np.exp(2j * np.pi * np.arange(count) / count)
    places = [corner + x + y * 1j for corner in corners for x in range(size) for y in range(size)]
    targets = [{"id": f"t{n}", "x": at.real, "y": at.imag} for n, at in enumerate(places)]
    depot = {"x": radius, "y": 0}
    return {"vehicles": [{"id": "a", "depot": depot}], "targets": targets}


@pytest.mark.parametrize("size", [4, 16])
def test_the_bound_counts_every_gap_between_clusters(size):
    """A tour must go round the polygon; a spanning tree alone leaves out a side."""
    within = 8 * size**2
    bound = bounded(towns(8, size)).lower_bound
    assert 0.995 * (8 * (1_000 - 1.5 * size) + within) < bound < 8_000 + within + 16 * size


@pytest.mark.parametrize("is_spatial", [False, True])
def test_savings_make_up_for_missing_edges(monkeypatch, is_spatial):
    """Under any penalties, the work stays below that with the cheapest forest of all pairs."""
    monkeypatch.setattr(forest_bound, "_MOST_TABULATED", 0 if is_spatial else 1_000)
    monkeypatch.setattr(ascent, "_MOST_CHECKS", 1)
    run, count = new_run(clustered("straight", 300, 1, False)), 300
    bound = forest_bound.ForestBound(run, np.arange(count), run.travel.kinds())
    list(bound.prepare(shortcuts.Shortcuts(run.travel, Shortest(run.travel))))
    stops = np.append(bound.targets, count)
    lengths, climber = run.travel.lengths(0, stops[:, None], stops), bound._ascent
    climber._forest.penalty[:count] = np.random.default_rng(0).normal(0, 30, count)
    penalty = np.delete(climber._forest.penalty, count)
    costs = lengths + penalty + penalty[:, None]
    cheapest = minimum_spanning_tree(np.triu(costs + 1e4, 1)).sum() - 1e4 * count
    exact, works = cheapest - 2 * penalty[:count].sum(), []
    for _ in range(6):
        list(climber._take(np.zeros(1), 1e6))
        works.append(climber._work - finished(climber._check(is_sample=False)))
    assert works[0] < exact - 1
    assert max(works) <= exact + 1e-6
    assert works[-1] == pytest.approx(exact, abs=1e-2)


def finished(generator):
    try:
        while True:
            next(generator)
    except StopIteration as stop:
        return stop.value


@pytest.mark.parametrize("neighbours", [2, 8, 400])
@pytest.mark.parametrize("side", [4, 30, 1_000])
def test_rounded_ways_are_never_above_the_shortest(monkeypatch, side, neighbours):
    monkeypatch.setattr(ways, "_MOST_PLACES", 0)
    monkeypatch.setattr(ways, "_MOST_NEAR_LEGS", 0)
    monkeypatch.setattr(ways, "_FEWEST_NEIGHBOURS", neighbours)
    points = np.random.default_rng(side).uniform(0, side, (200, 2))
    targets = [{"id": f"t{n}", "x": x, "y": y} for n, (x, y) in enumerate(points.tolist())]
    vehicles = [{"id": "a", "depot": {"x": 0, "y": 0}}]
    travel = Travel(
        Instance.from_dict({"rounding": "nearest", "vehicles": vehicles, "targets": targets})
    )
    shortest = floyd_warshall(csgraph_from_dense(travel.network(0).table(), np.inf))
    for sources in ([200], [3, 7]):
        found = finished(finished(ways.ways_in(travel, 0)).search(np.array(sources), True))
        true = shortest[sources].min(axis=0)
        assert (found <= true).all()
        assert (found == true).all() or neighbours < 200
        assert found.max() >= 0.95 * true.max() or side < 1_000


def test_a_rounded_trip_is_exact_just_beyond_the_tables():
    """With many vehicles it is the optimum, so the least loss would cost the proof."""
    travel = Travel(clustered("rounded", 1_001, 1, has_depots=False))
    graph = csgraph_from_dense(travel.network(0).table(), np.inf)
    assert reach.surveyed(travel)[1] == 2 * dijkstra(graph, indices=travel.start(0)).max()


@pytest.mark.parametrize("latitude", [0, 50, 75])
def test_no_way_in_wind_on_the_globe_is_below_its_least_length(latitude):
    draw = np.random.default_rng(latitude)
    for size, speed in [(0.05, 0.3), (0.5, 0.3), (0.05, 0.9), (3, 0.5)]:
        points = draw.uniform(0, size, (60, 2)).tolist()
        places = [{"lon": x, "lat": latitude + y} for x, y in points]
        document = {
            "profiles": {"air": {"wind": {"speed": speed, "from": draw.uniform(0, 360)}}},
            "vehicles": [{"id": "a", "depot": places[0], "profile": "air"}],
            "targets": [{"id": f"t{n}", **place} for n, place in enumerate(places)],
        }
        network, stops = Travel(Instance.from_dict(document)).network(0), np.arange(60)
        shortest = floyd_warshall(network.lengths(stops[:, None], stops))
        least = network.least_lengths(stops[:, None], stops)
        assert (least <= shortest).all()
        assert least.sum() > 0.98 * shortest.sum() or (size, speed) != (0.05, 0.3)


def test_the_busiest_of_many_groups_is_bounded():
    """The slow vehicle has the fewest pinned targets, on a square of side 10."""
    depot = {"x": 0, "y": 0}
    vehicles = [{"id": f"v{n}", "depot": depot, "speed": 100 if n else 1} for n in range(20)]
    corners = [(0, 10), (10, 10), (10, 0)]
    targets = [
        {"id": f"t{n},{k}", "x": x, "y": y, "vehicles": [f"v{n}"]}
        for n in range(20)
        for k, (x, y) in enumerate(corners * (2 if n else 1))
    ]
    run = new_run({"vehicles": vehicles, "targets": targets})
    list(workload.Workload(run, Shortest(run.travel)).bound())
    assert run.lower_bound == pytest.approx(40, rel=1e-3)
