"""The coarse instance that chooses a large instance's territories."""

import numpy as np
import pytest

import mdtsp
from mdtsp.problem import Travel
from mdtsp.solvers import search
from mdtsp.solvers.search import coarsening
from mdtsp.solvers.search.preprocessing import preprocess
from tests.oracle import KINDS, assert_valid, random_document

ENOUGH = {
    "iterations": 200_000,
    "threads": 2,
}  # for a coarse instance of the fewest representatives


@pytest.fixture
def coarsenings(monkeypatch):
    """The coarsenings made. Instances of a few hundred targets get one too, to keep tests quick."""
    made, make = [], coarsening.coarsen
    monkeypatch.setattr(search, "_POPULATION_TARGETS", 0)
    monkeypatch.setattr(coarsening, "coarsen", lambda *given: made.append(make(*given)) or made[-1])
    return made


def towns(seed, targets=1500):
    """Ten tight clusters, and ten vehicles whose depots lie anywhere."""
    rng = np.random.default_rng(seed)
    places = rng.uniform(0, 1000, (10, 2))[rng.integers(10, size=targets)]
    places += rng.normal(0, 15, places.shape)
    depots = rng.uniform(0, 1000, (10, 2)).tolist()
    vehicles = [
        {"id": f"v{n}", "depot": {"x": x, "y": y}, "speed": 1 + n % 3 / 2}
        for n, (x, y) in enumerate(depots)
    ]
    targets = [{"id": f"t{n}", "x": x, "y": y} for n, (x, y) in enumerate(places.tolist())]
    return mdtsp.Instance.from_dict({"vehicles": vehicles, "targets": targets})


def test_a_coarse_instance_holds_the_work_of_the_whole():
    document = mdtsp.generate(3000, [1, 2], pinned=0.002, grid=100, seed=1).to_dict()
    for number, target in enumerate(document["targets"]):
        target["service_time"] = number % 3
    travel = Travel(mdtsp.Instance.from_dict(document))
    small = coarsening.coarsen(preprocess(travel), np.flatnonzero(travel.group == 0)[:150])

    assert np.count_nonzero(small.travel.group) == 6
    table = small.problem.network.table[:156, :156].tolist()
    stops = [{"id": f"t{node}", "node": node} for node in range(1, 156)]
    one_tour = {"vehicles": [{"id": "v", "depot": {"node": 0}}], "targets": stops}
    one_tour = mdtsp.Instance.from_dict({**one_tour, "distances": table})
    length = mdtsp.solve(one_tour, "search", iterations=20_000, threads=1).makespan
    slow, fast = small.travel.service.sum() * small.vehicles["service_factor"]
    added = 2 * (slow - fast)  # the distance within the cells, at speeds 1 and 2
    assert slow - added == pytest.approx(3000)
    assert length + added == pytest.approx(0.7124 * np.sqrt(3000 * 100**2), rel=0.12)


@pytest.mark.parametrize("kind", KINDS)
def test_plans_from_a_coarse_instance_honour_every_field(coarsenings, kind):
    documents = (random_document(seed, 300, [kind], limits=False) for seed in range(99))
    document = next(each for each in documents if len(each["vehicles"]) == 3)
    for target in document["targets"]:
        target.pop("vehicles", None)
    for number, target in enumerate(document["targets"][:6]):
        target["vehicles"] = [f"v{number % 3}"]
    document["vehicles"][0] |= {"max_time": 200, "end": "open"}
    assert_valid(mdtsp.solve(mdtsp.Instance.from_dict(document), "search", **ENOUGH))
    assert len(coarsenings) == 1


def test_a_coarsened_run_repeats_and_a_warm_start_keeps_its_own_territories(coarsenings):
    first, second = (mdtsp.solve(towns(0), "search", **ENOUGH) for _ in range(2))
    assert first.routes == second.routes
    assert mdtsp.solve(towns(0), "search", start=first, **ENOUGH).makespan <= first.makespan
    assert len(coarsenings) == 2


def test_clusters_are_shared_out_better_with_a_coarse_instance(monkeypatch):
    def total():
        large = (towns(seed, 7000) for seed in range(4))  # too large for one anneal to share out
        return sum(mdtsp.solve(each, "search", **ENOUGH).makespan for each in large)

    with_coarsening = total()
    monkeypatch.setattr(coarsening, "_SHARE", 0)
    assert with_coarsening < total()
