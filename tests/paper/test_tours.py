import itertools
import math
import os
import signal

import numpy as np
import psutil
import pytest

import mdtsp
from mdtsp.solvers.options import checked_options
from mdtsp.solvers.run import Run
from mdtsp.solvers.tours import TourSolver, lkh
from mdtsp.solvers.tours.builtin import farthest_insertion, improve
from tests.oracle import assert_valid, brute_force, random_document


def length(matrix, tour):
    return sum(matrix[a, b] for a, b in itertools.pairwise([*tour, tour[0]]))


def single_route_time(document):
    run = Run(mdtsp.Instance.from_dict(document), "three-stage", checked_options(time_limit=600))
    with TourSolver(run) as tours:
        route = tours.route(run.travel, 0, range(run.travel.target_count))
    return run.travel.route_time(0, route)


@pytest.mark.parametrize("seed", range(18))
def test_lkh_finds_the_best_order_for_every_kind_of_route(seed):
    pytest.importorskip("elkai")
    document = random_document(seed, targets=6, limits=False)
    document["vehicles"] = document["vehicles"][:1]
    for target in document["targets"]:
        target.pop("vehicles", None)
    assert single_route_time(document) == pytest.approx(brute_force(document), rel=1e-5)


@pytest.mark.parametrize("radius", [1e-9, 1, 2e7, 2e8, 1e14])
@pytest.mark.parametrize("has_lkh", [True, False])
def test_points_on_a_circle_are_toured_in_order_at_any_scale(radius, has_lkh, without):
    """Unscaled, LKH truncates the small weights and overflows on the large ones."""
    if not has_lkh:
        without("elkai")
    angles = [math.tau * (7 * step % 30) / 30 for step in range(30)]
    depot, *points = [{"x": radius * math.cos(a), "y": radius * math.sin(a)} for a in angles]
    targets = [{"id": f"t{number}", **point} for number, point in enumerate(points)]
    time = single_route_time({"vehicles": [{"id": "A", "depot": depot}], "targets": targets})
    assert time / radius == pytest.approx(60 * math.sin(math.pi / 30))


@pytest.mark.parametrize("seed", range(20))
def test_the_builtin_optimiser_leaves_no_gainful_reversal_or_move(seed):
    matrix = np.random.default_rng(seed).integers(0, 30, (10, 10)).astype(float)
    if seed % 2:
        matrix += matrix.T
    tour = improve(matrix, farthest_insertion(matrix), lambda: False).tolist()
    assert tour[0] == 0
    assert sorted(tour) == list(range(10))
    for first, stop in itertools.combinations(range(1, 11), 2):
        segment, rest = tour[first:stop], tour[:first] + tour[stop:]
        cuts = range(1, len(rest) + 1) if len(segment) <= 3 else [first]
        for cut, step in itertools.product(cuts, [1, -1]):
            assert length(matrix, rest[:cut] + segment[::step] + rest[cut:]) >= length(matrix, tour)


def test_the_death_of_lkh_is_survived_and_announced(monkeypatch):
    pytest.importorskip("elkai")
    ask = lkh._ask

    def kill_and_ask(process, *request):
        os.kill(process.pid, signal.SIGTERM)
        return ask(process, *request)

    monkeypatch.setattr(lkh, "_ask", kill_and_ask)
    result = mdtsp.solve(mdtsp.generate(targets=20), "three-stage", time_limit=600)
    assert_valid(result)
    assert result.stopped_by == "finished"
    assert "LKH failed" in result.warnings[0]


def test_lkh_is_stopped_in_the_middle_of_a_tour_and_leaves_no_process():
    pytest.importorskip("elkai")
    before = psutil.Process().children()
    points = np.random.default_rng(0).random(800) + 1j * np.random.default_rng(1).random(800)
    assert lkh.Lkh().order(abs(points[:, None] - points), must_stop=lambda: True) is None
    assert set(psutil.Process().children()) <= set(before)
