import csv
import itertools
import json
import threading

import numpy as np
import pytest
from scipy.optimize import linprog

import mdtsp
from mdtsp.solvers.milp import branch_and_cut
from mdtsp.solvers.milp.highs import Highs
from mdtsp.solvers.milp.model import Model
from mdtsp.solvers.options import checked_options
from mdtsp.solvers.reach import surveyed
from mdtsp.solvers.run import Run
from tests.oracle import assert_valid, brute_force, data_folder, distance, random_document


@pytest.fixture(params=["Gurobi", "HiGHS"])
def solver(request, without):
    pytest.importorskip("gurobipy") if request.param == "Gurobi" else without("gurobipy")
    return request.param


@pytest.fixture
def no_heuristic(monkeypatch):
    """The model alone must find the plan."""
    monkeypatch.setattr(branch_and_cut, "_start_from_heuristic", lambda run, tours: None)


def solve(document, method="milp", **options):
    instance = mdtsp.Instance.from_dict(document)
    return mdtsp.solve(instance, method, **{"time_limit": 600, "threads": 1, **options})


def assert_equals_brute_force(document):
    result, optimum = solve(document), brute_force(document)
    if optimum is None:
        assert result.status == "infeasible"
    else:
        assert_valid(result)
        assert result.status == "optimal"
        assert result.makespan == pytest.approx(optimum, rel=1e-6)


@pytest.mark.parametrize("seed", range(50))
def test_milp_equals_brute_force_with_every_field(seed, solver):
    assert_equals_brute_force(random_document(seed))


@pytest.mark.parametrize("seed", range(100, 125))
def test_milp_equals_brute_force_from_no_start(seed, solver, no_heuristic):
    assert_equals_brute_force(random_document(seed, targets=6))


@pytest.mark.parametrize("seed", range(4))
def test_huge_weights_for_forbidden_roads_do_not_swamp_the_rest(seed, solver):
    document = random_document(seed, 6, kinds=["asymmetric"], limits=False)
    document["distances"] = [[1e15 if d > 32 else d for d in row] for row in document["distances"]]
    assert_equals_brute_force(document)


def test_a_limit_missed_by_less_than_the_solvers_tolerance_is_missed(solver):
    vehicles = [
        {"id": "fast", "depot": {"x": 0, "y": 0}, "max_time": 12 * (1 - 1e-9)},
        {"id": "slow", "depot": {"x": 0, "y": 0}, "speed": 0.1},
    ]
    targets = [{"id": "a", "x": 3, "y": 0}, {"id": "b", "x": 3, "y": 4}]
    assert_equals_brute_force({"vehicles": vehicles, "targets": targets})


def lp_with_every_cut(document):
    """The paper's relaxation, written out in full. The depot is node -1."""
    vehicles, targets = document["vehicles"], document["targets"]
    nodes = range(len(targets))
    edges = list(itertools.combinations([-1, *nodes], 2))
    names = ["z", *itertools.product(range(len(vehicles)), [*edges, *nodes])]
    equal, at_most = [], []
    for v, vehicle in enumerate(vehicles):
        places = [*targets, vehicle["depot"]]
        times = {
            (v, (a, b)): distance(document, places[a], places[b]) / vehicle["speed"]
            for a, b in edges
        }
        at_most += [({**times, "z": -1}, 0), ({(v, (-1, node)): 1 for node in nodes}, 2)]
        for size in range(1, len(targets) + 1):
            for inside in itertools.combinations(nodes, size):
                leaving = {(v, (a, b)): -1 for a, b in edges if (a in inside) != (b in inside)}
                rows = equal if size == 1 else at_most
                rows += [({**leaving, (v, node): 2}, 0) for node in inside]
    for node, target in enumerate(targets):
        visits = {(v, node): 1 for v in range(len(vehicles))}
        allowed = {
            (v, node): 1
            for v, each in enumerate(vehicles)
            if each["id"] in target.get("vehicles", [each["id"]])
        }
        equal += [(visits, 1), (allowed, 1)]

    def arrays(rows):
        return [[terms.get(name, 0) for name in names] for terms, _ in rows], [b for _, b in rows]

    return linprog(np.eye(len(names))[0], *arrays(at_most), *arrays(equal)).fun


@pytest.mark.parametrize("seed", range(8))
def test_the_lp_bound_equals_the_lp_with_every_cut_written_out(seed):
    document = mdtsp.generate(7, pinned=seed % 3 / 7, seed=seed, layout="clustered").to_dict()
    result = solve(document, "lp-rounding")
    assert_valid(result)
    assert result.lower_bound == pytest.approx(lp_with_every_cut(document), rel=1e-6)
    assert result.makespan <= 1.5 * 3 * result.lower_bound  # the paper's 3k/2 guarantee
    assert [stage.name for stage in result.stages] == ["lp_rounding"]


@pytest.mark.parametrize("seed", range(40))
def test_the_lp_bound_is_valid_with_every_field_that_it_accepts(seed):
    document = random_document(seed, limits=False)
    result = solve(document, "lp-rounding")
    assert_valid(result)
    assert result.lower_bound <= brute_force(document) * (1 + 1e-7)


def test_known_optimum_and_lp_bound_at_the_papers_size():
    folder = data_folder("paper_style")
    with open(folder / "optima.csv", newline="") as table:
        row = next(row for row in csv.DictReader(table) if row["file"] == "s1_p20_01.json")
    document = json.loads((folder / row["file"]).read_text())
    assert solve(document, "lp-rounding").lower_bound == pytest.approx(float(row["lp_bound"]))
    assert solve(document).makespan == pytest.approx(float(row["optimum"]))


def test_the_start_is_timed_apart_and_only_a_fallback_is_announced(solver, capfd):
    result = solve(mdtsp.generate(7, seed=1).to_dict())
    assert [stage.name for stage in result.stages] == ["heuristic_start", "branch_and_cut"]
    assert sum(stage.seconds for stage in result.stages) <= result.seconds
    assert any("HiGHS" in warning for warning in result.warnings) == (solver == "HiGHS")
    assert capfd.readouterr().out == ""  # a licence banner would corrupt --json


def test_highs_takes_over_from_a_licence_that_is_too_small(monkeypatch):
    gurobipy = pytest.importorskip("gurobipy")
    document = mdtsp.generate(7, seed=1).to_dict()
    expected = solve(document).makespan

    def refuse(*arguments):
        raise gurobipy.GurobiError(gurobipy.GRB.Error.SIZE_LIMIT_EXCEEDED, "Model too large")

    monkeypatch.setattr("mdtsp.solvers.milp.with_gurobi.branch_and_cut", refuse)
    result = solve(document)
    assert (result.status, result.makespan) == ("optimal", pytest.approx(expected))
    assert any("licence" in warning and "HiGHS" in warning for warning in result.warnings)


def test_cancelling_during_branching_keeps_the_plan_and_the_bound(solver):
    document = mdtsp.generate(16, scenario=2, seed=1).to_dict()
    lp_bound = solve(document, "lp-rounding").lower_bound
    cancel = threading.Event()

    def cancel_once_branching(news):
        if (news.lower_bound or 0) > lp_bound * 1.0001:
            cancel.set()

    result = solve(document, cancel=cancel, on_progress=cancel_once_branching)
    assert_valid(result)
    assert (result.status, result.stopped_by) == ("feasible", "cancelled")
    assert result.lower_bound > lp_bound


def test_an_error_in_a_progress_callback_reaches_the_caller(solver):
    def fail_inside_the_solver(news):
        if threading.current_thread() is not threading.main_thread():
            raise ZeroDivisionError

    with pytest.raises(ZeroDivisionError):
        solve(mdtsp.generate(14, scenario=2, seed=1).to_dict(), on_progress=fail_inside_the_solver)


def test_iterations_limit_the_nodes(solver):
    result = solve(mdtsp.generate(14, scenario=2, seed=1).to_dict(), iterations=1)
    assert (result.status, result.stopped_by) == ("feasible", "iterations")


@pytest.mark.parametrize(("is_integer", "limit"), [(False, 140), (True, 40)], ids=["LP", "MIP"])
def test_highs_is_given_just_the_time_that_remains(monkeypatch, is_integer, limit):
    """Its earlier runs, here of 100 s, count towards an LP's limit and not towards a MIP's."""
    run = Run(mdtsp.generate(3), "milp", checked_options())
    highs = Highs(Model(run.travel, surveyed(run.travel)[1]), run)
    if is_integer:
        highs.require_integers()
    monkeypatch.setattr(run, "remaining", lambda: 40.0)
    monkeypatch.setattr(highs.solver, "getRunTime", lambda: 100.0)
    highs.solve(must_stop=lambda: False)
    assert highs.solver.getOptions().time_limit == limit
