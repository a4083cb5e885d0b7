"""Branch and cut, and branch and price, each with no search to hide its errors."""

import math
import subprocess
import sys

import pytest

import mdtsp
from benchmarks.jobs import job
from mdtsp.solvers import bound_basis
from mdtsp.solvers.exact.cases import splitting, tree
from mdtsp.solvers.exact.cutting import programme
from tests.exact.proving import (
    CASE_TREES,
    GIVEN,
    assert_holds,
    assert_proves,
    bounded_by_cases,
    prove_by_cases,
    prove_by_subsets,
)
from tests.exact.structured import structured_document
from tests.oracle import brute_force


def bound_near(document, name, optimum, seed, **options):
    """Just above the optimum, most is barred; far above, a wrong bound has room to show."""
    threshold = optimum * (1.00001, 1.02, 1.5)[seed % 3]
    return bounded_by_cases(
        document,
        name,
        threshold,
        optimum * (0.9 if seed % 7 < 4 else 0.997),
        seed % 4 == 0,
        **options,
    )


@pytest.mark.parametrize("name", CASE_TREES)
def test_no_bound_exceeds_the_brute_force_optimum(name):
    for seed in range(60):
        document = structured_document(seed, targets=1 + seed % 4)
        if optimum := brute_force(document):
            assert_holds(bound_near(document, name, optimum, seed, slices=150), optimum)


@pytest.mark.parametrize("name", CASE_TREES)
def test_no_bound_exceeds_the_optimum_over_subsets(name):
    bases = []
    for seed in range(30):
        document = structured_document(seed, targets=8 + seed % 4)
        if optimum := prove_by_subsets(document).makespan:
            assert_holds(run := bound_near(document, name, optimum, seed, slices=500), optimum)
            bases.append(run.result("finished").bound_basis)
    assert bases.count(GIVEN) < len(bases) / 2, "most bounds must be the tree's own"


@pytest.mark.parametrize("name", ["branch and cut", "branch and price"])
@pytest.mark.parametrize("seed", range(4))
def test_from_a_poor_plan_it_finds_and_proves_the_optimum(name, seed):
    instance = job(seed, 3, 12, service=10, one_depot=seed % 2, is_open=seed > 1)
    result = prove_by_cases(instance, name, threads=1 + seed % 2)
    assert_proves(result, prove_by_subsets(instance).makespan)
    assert result.bound_basis in (bound_basis.FRACTIONAL_LEGS, bound_basis.WHOLE_ROUTES)


def with_a_late_vehicle(seed, share):
    """Also the optimum. The third vehicle starts at this share of it, so it is of no use."""
    document = job(seed, 2, 11, service=10).to_dict()
    optimum = prove_by_subsets(document).makespan
    depot = {axis: document["targets"][0][axis] for axis in "xy"}
    late = {"id": "late", "depot": depot, "speed": 5, "start_time": share * optimum}
    return document | {"vehicles": [*document["vehicles"], late]}, optimum


@pytest.mark.parametrize("name", CASE_TREES)
def test_a_threshold_that_falls_below_a_start_time_loses_no_case(name):
    for seed in range(8):
        document, optimum = with_a_late_vehicle(seed, 1.02)
        run = bounded_by_cases(document, name, 1.01 * optimum, slices=200, first=1.5 * optimum)
        assert_holds(run, optimum)


def test_a_vehicle_that_starts_too_late_does_not_weaken_the_bound():
    document, optimum = with_a_late_vehicle(0, 50)
    run = bounded_by_cases(document, "branch and cut", 1.01 * optimum, slices=400)
    assert 0.99 * optimum < run.lower_bound <= optimum


def test_a_gain_that_is_not_a_number_loses_no_case(monkeypatch):
    monkeypatch.setattr(splitting, "_gain", lambda *arguments: math.nan)
    instance = job(1, 3, 12, service=10)
    optimum = prove_by_subsets(instance).makespan
    assert_holds(bounded_by_cases(instance, "branch and cut", 1.2 * optimum, slices=300), optimum)


def test_going_depth_first_to_save_memory_loses_no_plan(monkeypatch):
    monkeypatch.setattr(tree, "_MOST_BYTES", 1)
    instance = job(5, 3, 14, service=30)
    assert_proves(prove_by_cases(instance, "branch and cut"), prove_by_subsets(instance).makespan)


def test_a_programme_without_room_for_its_cuts_still_holds(monkeypatch):
    monkeypatch.setattr(programme, "_CUTS", 0)
    monkeypatch.setattr(programme, "_SPARE_CONDITIONS", 2)
    instance = job(1, 3, 12, service=10)
    optimum = prove_by_subsets(instance).makespan
    assert_holds(bounded_by_cases(instance, "branch and cut", 1.2 * optimum, slices=500), optimum)


def test_timed_cuts_make_each_vehicle_pay_its_way_to_far_targets():
    """Three vehicles go 100 out and back, and share 90 of service. One alone would take 290."""
    document = {
        "vehicles": [{"id": f"v{n}", "depot": {"x": 0, "y": 0}} for n in range(3)],
        "targets": [{"id": f"t{n}", "x": 100, "y": n / 100, "service_time": 10} for n in range(9)],
    }
    run = bounded_by_cases(document, "branch and cut, by kinds", 240, known=200, slices=400)
    assert 228 < run.lower_bound <= prove_by_subsets(document).makespan


@pytest.mark.parametrize(
    "instance",
    [job(2, 3, 36, service=50), job(0, 7, 36, service=10), job(0, 2, 50, is_open=True)],
    ids=["long service", "many vehicles", "open routes"],
)
def test_exact_proves_jobs_beyond_the_assignment_tree_and_repeats_itself(instance):
    first, second = (mdtsp.solve(instance, "exact", iterations=300_000, threads=1) for _ in "12")
    assert first.status == "optimal"
    assert (first.routes, first.lower_bound) == (second.routes, second.lower_bound)


def test_nothing_is_left_to_compile_on_the_clock():
    program = """
import gc, numba, mdtsp
from benchmarks.jobs import job
from mdtsp.solvers import exact

def versions():
    kernels = [each for each in gc.get_objects() if type(each) is numba.core.registry.CPUDispatcher]
    return {(repr(each), str(types)) for each in kernels for types in each.signatures}

exact.prepare(False)
before = versions()
for instance in job(0, 7, 36, service=10), job(0, 2, 50, is_open=True):
    mdtsp.solve(instance, "exact", iterations=50_000, threads=1)
print(sorted(versions() - before))
"""
    done = subprocess.run(
        [sys.executable, "-c", program], capture_output=True, text=True, check=True
    )
    assert done.stdout.strip() == "[]"
