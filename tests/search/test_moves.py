"""Moves of loops, and the plans that prices would refuse."""

import numpy as np
import pytest

import mdtsp
from mdtsp.problem import Travel
from mdtsp.solvers.search import branching
from mdtsp.solvers.search.annealer import Annealer, CoolingPoint
from mdtsp.solvers.search.preprocessing import preprocess
from tests.search.test_awkward import on_matrix, search


def data_for(kind, vehicles, rng):
    speeds = [1, 1.5, 2][:vehicles]
    document = mdtsp.generate(90, speeds, pinned=0.03, seed=vehicles).to_dict()
    if kind == "one way":
        points = rng.uniform(0, 100, (90 + vehicles, 2))
        matrix = np.linalg.norm(points[:, None] - points, axis=2)
        document = on_matrix(matrix * rng.uniform(1, 1.3, matrix.shape), speeds)
    if kind == "rules":
        document["vehicles"][0] |= {"endurance": 900, "turnaround": 5, "end": {"x": 9, "y": 9}}
    for vehicle in document["vehicles"]:
        if kind == "one depot":
            vehicle["depot"] = {"x": 50, "y": 50}
        if kind == "open":
            vehicle["end"] = "open"
    for target in document["targets"]:
        target["service_time"] = float(rng.integers(4))
    return preprocess(Travel(mdtsp.Instance.from_dict(document)))


def current_routes(annealer):
    """Checked: every target is visited once, by a vehicle that may, in the time that was kept."""
    travel, times = annealer.data.travel, annealer.vehicles["time"].tolist()
    annealer.forget_best()
    routes = annealer.best().routes
    visits = sorted((stop, k) for k, route in enumerate(routes) for stop in route if stop >= 0)
    assert [stop for stop, _ in visits] == list(range(travel.target_count))
    for stop, vehicle in visits:
        allowed = travel.instance.targets[stop].vehicles
        assert not allowed or travel.instance.vehicles[vehicle].id in allowed
    assert times == pytest.approx([travel.route_time(*each) for each in enumerate(routes)])
    return routes


@pytest.mark.parametrize("kind", ["plane", "one way", "rules"])
@pytest.mark.parametrize("vehicles", [1, 3])
def test_moved_loops_keep_every_target_and_every_time(kind, vehicles):
    """A hot walk takes most of them: within a route and between two, forwards and backwards."""
    rng = np.random.default_rng(vehicles)
    data = data_for(kind, vehicles, rng)
    tactics = data.tactics._replace(loop_rate=8, exchange_heat=5)
    annealer = Annealer(data._replace(tactics=tactics), vehicles)
    annealer.load([[]] * vehicles, rng)
    hot = CoolingPoint(data.scales.leg, 300.0)
    for _ in range(10):
        annealer.anneal(hot, hot, 500)
        current_routes(annealer)


@pytest.mark.parametrize("seed", range(6))
def test_short_routes_on_a_random_matrix_reach_the_proved_optimum(seed, monkeypatch):
    """The optimum is seldom the plan of least total time, so prices alone would pass it by."""
    monkeypatch.setattr(branching, "_MOST_STOPS", 0)
    matrix = np.random.default_rng(seed).integers(1, 1000, (15, 15)).astype(float)
    document = on_matrix(matrix, [1, 1.5, 2])
    proved = mdtsp.solve(mdtsp.Instance.from_dict(document), "exact", time_limit=120)
    assert proved.status == "optimal"
    assert search(document, 40_000).makespan == pytest.approx(proved.makespan)


@pytest.mark.parametrize("kind", ["plane", "one depot", "open", "one way", "rules"])
@pytest.mark.parametrize("heat", [0.01, 1])
def test_ruin_and_recreate_leaves_the_links_as_if_they_were_laid_afresh(kind, heat):
    """A cold walk undoes nearly every iteration, and a hot one keeps many."""
    rng = np.random.default_rng(0)
    annealer = Annealer(data_for(kind, 3, rng), 0)
    annealer.load([[]] * 3, rng)
    point = CoolingPoint(heat * annealer.data.scales.leg, 300.0)
    for _ in range(20):
        annealer.anneal(point, point, 64)  # only the first iteration begins with a refresh
        kept = annealer._links.copy()
        current_routes(annealer)
        for field in ("previous", "vehicle", "sortie"):
            assert kept[field].tolist() == annealer._links[field].tolist()
        assert kept["leg"] == pytest.approx(annealer._links["leg"])
