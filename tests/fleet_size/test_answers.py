"""Cases whose answers can be worked out by hand, and how a search ends."""

import json
import math
import threading

import pytest

import mdtsp
from mdtsp.solvers import search
from mdtsp.solvers.fleet_size import few_targets, words
from mdtsp.solvers.fleet_size.findings import Found
from mdtsp.solvers.fleet_size.fleets import with_vehicles
from mdtsp.solvers.fleet_size.trials import Aim, _Trial
from mdtsp.solvers.options import checked_options
from mdtsp.solvers.run import Run
from mdtsp.solvers.tolerances import top_threshold
from tests.oracle import assert_valid

HOME = {"x": 0, "y": 0}
PATIENT = {"time_limit": 600, "threads": 1}


def instance_of(vehicles, targets, **fields):
    return mdtsp.Instance.from_dict(
        {
            "vehicles": [{"id": f"v{n}", "depot": HOME, **v} for n, v in enumerate(vehicles, 1)],
            "targets": [{"id": f"t{n}", **target} for n, target in enumerate(targets, 1)],
            **fields,
        }
    )


def cross(vehicles=4):
    """Four targets 10 from the depot: one takes 20, two neighbours 34.14, and all four 62.43."""
    places = [(10, 0), (0, 10), (-10, 0), (0, -10)]
    return instance_of([{}] * vehicles, [{"x": x, "y": y} for x, y in places])


def said(answer):
    time = "{:.4g}".format
    return " ".join([words.headline(answer, time), *words.details(answer, time)])


@pytest.fixture(params=["few targets", "any number"])
def either_means(request, monkeypatch):
    if request.param == "any number":
        monkeypatch.setattr(few_targets, "_MOST_TARGETS", 0)


def test_identical_vehicles_are_taken_from_the_first(either_means):
    answer = mdtsp.fewest_vehicles(cross(), deadline=40, every_size=True, **PATIENT)
    assert (answer.count, answer.least_possible, answer.vehicles) == (2, 2, ("v1", "v2"))
    pair, lone = 20 + 10 * math.sqrt(2), 20 + 30 * math.sqrt(2)
    assert [size.makespan for size in answer.sizes] == pytest.approx([lone, pair, pair, 20])
    assert repr(answer).startswith("<FleetSize for deadline 40: 2 of 4 vehicles, proved fewest,")
    assert said(answer) == (
        '2 of the 4 vehicles can finish by 40. Use "v1", "v2". The plan ends at 34.14. '
        "One fewer is proved impossible: no choice of 1 vehicle can finish in time. "
        "The best possible plan with 1 vehicle ends 22.43 late."
    )


def test_too_few_says_by_how_much(either_means):
    answer = mdtsp.fewest_vehicles(cross(2), 30, **PATIENT)
    assert (answer.count, answer.least_possible, answer.vehicles) == (None, 3, ())
    assert answer.late_by == pytest.approx(10 * math.sqrt(2) - 10)
    assert answer.result.warnings == ("This plan ends 4.14214 after the deadline of 30.",)
    assert said(answer) == (
        "Even both vehicles cannot finish by 30. "
        "The best possible plan ends at 34.14, which is 4.142 late. That is proved."
    )


def test_a_vehicle_that_is_left_out_does_not_go_to_its_end(either_means):
    far = {"end": {"x": 500, "y": 0}}
    instance = instance_of([far, {**far, "max_time": 5}, {}], [{"x": 10, "y": 0}])
    assert mdtsp.fewest_vehicles(instance, 20, **PATIENT).vehicles == ("v3",)
    late = mdtsp.fewest_vehicles(instance, 15, **PATIENT)
    assert (late.late_by, late.is_proved) == (5, True)
    assert [route.vehicle for route in late.result.routes] == ["v3"]


def test_a_vehicle_may_need_a_target_to_reach_its_end(either_means):
    """v1 has no direct way, so the whole fleet has no plan in which it is idle."""
    table = [[0, None, 1, 9], [None, 0, None, None], [30, 1, 0, 30], [9, None, 30, 0]]
    vehicles = [{"depot": {"node": 0}, "end": {"node": 1}}] * 2 + [{"depot": {"node": 0}}]
    instance = instance_of(vehicles, [{"node": 2}, {"node": 3}], distances=table)
    answer = mdtsp.fewest_vehicles(instance, 18, **PATIENT)
    assert (answer.vehicles, answer.is_proved) == (("v1", "v3"), True)


def test_a_pinned_target_keeps_a_slow_vehicle(either_means):
    targets = [{"x": 1, "y": 0, "vehicles": ["v2"]}, {"x": 30, "y": 0}]
    answer = mdtsp.fewest_vehicles(instance_of([{"speed": 9}, {}], targets), 60, **PATIENT)
    assert answer.vehicles == ("v2",)


def test_with_no_plan_at_all_the_result_says_why(either_means):
    answer = mdtsp.fewest_vehicles(instance_of([{"max_time": 5}] * 2, [{"x": 9, "y": 0}]), 99)
    assert (answer.count, answer.least_possible, answer.late_by) == (None, 3, None)
    assert answer.result.status == "infeasible" and '"t1"' in answer.result.message
    assert json.dumps(answer.to_dict(), allow_nan=False)


def test_no_targets_need_no_vehicle():
    answer = mdtsp.fewest_vehicles(instance_of([{"end": {"x": 9, "y": 9}}, {}], []), 1)
    assert (answer.count, answer.least_possible, answer.vehicles) == (0, 0, ())
    assert (answer.result.makespan, answer.stopped_by) == (0, "proof")


def test_coordinates_for_drawing_do_not_change_the_unit():
    """Were v2's depot the first, the table's numbers would be read as kilometres, in minutes."""
    vehicles = [
        {"depot": {"node": 0}, "profile": "p"},
        {"depot": {"node": 0, "lat": 1, "lon": 1}, "profile": "p", "speed": 2},
    ]
    profiles = {"p": {"distances": [[0, 10], [10, 0]]}}
    answer = mdtsp.fewest_vehicles(instance_of(vehicles, [{"node": 1}], profiles=profiles), 10)
    assert (answer.vehicles, answer.result.makespan) == (("v2",), 10)


def test_a_large_fleet_is_counted_by_its_service_alone():
    """Ten jobs of 10 fit in 109, so 200 need 20 vehicles, whichever of the 60 they are."""
    vehicles = [{"depot": {"x": n / 1000, "y": 0}} for n in range(60)]
    instance = instance_of(vehicles, [{**HOME, "service_time": 10}] * 200)
    answer = until(instance, 109, lambda progress: progress.is_proved)
    assert (answer.count, answer.least_possible) == (20, 20)
    assert_valid(answer.result)


def test_the_workload_bounds_every_choice_of_depots():
    """No 14 by 14 grid of spacing 10 is toured in under 1,820, so 500 takes 4 vehicles or more."""
    grid = [{"x": 10 * x, "y": 10 * y} for x in range(14) for y in range(14)]
    vehicles = [{"depot": {"x": 5 + 30 * (n % 5), "y": 5 + 40 * (n // 5)}} for n in range(20)]
    answer = until(instance_of(vehicles, grid), 500, lambda progress: progress.least_possible > 3)
    assert answer.least_possible >= 4 and answer.result.makespan <= 500


def until(instance, deadline, is_done):
    cancel = threading.Event()
    hear = lambda progress: progress.count and is_done(progress) and cancel.set()  # noqa: E731
    return mdtsp.fewest_vehicles(instance, deadline, **PATIENT, on_progress=hear, cancel=cancel)


@pytest.mark.parametrize("means", ["cancel", "Ctrl-C"])
def test_stopping_keeps_the_best_answer_and_claims_no_proof(means):
    cancel = threading.Event()

    def stop(progress):
        if progress.count and not cancel.is_set():
            cancel.set()
            if means == "Ctrl-C":
                raise KeyboardInterrupt

    options = {"on_progress": stop, "cancel": cancel if means == "cancel" else None}
    answer = mdtsp.fewest_vehicles(mdtsp.generate(100, [1] * 8), 900, **PATIENT, **options)
    assert (answer.stopped_by, answer.is_proved) == ("cancelled", False)
    assert answer.count == len(answer.result.routes) and "stopped early" in said(answer)
    assert_valid(answer.result)


@pytest.mark.parametrize("stop", [{"iterations": 1}, {"stagnation": 1e-9}, {"gap": 0.99}])
def test_a_reason_to_stop_is_for_the_last_solve_alone(stop, monkeypatch):
    """Were the count's own solves to stop so soon, they would prove nothing."""
    instance, seen, solve = mdtsp.generate(20, [1] * 3, seed=2), [], search.solve
    deadline = 0.999 * mdtsp.solve(with_vehicles(instance, (0, 1)), "exact", 600).makespan
    expected = mdtsp.fewest_vehicles(instance, deadline, **PATIENT).count
    monkeypatch.setattr(search, "solve", lambda run: seen.append(solve(run)))
    answer = mdtsp.fewest_vehicles(instance, deadline, **PATIENT, method="search", **stop)
    assert (answer.count, answer.is_proved, seen) == (expected, True, list(stop))


def test_the_answer_is_no_worse_than_its_start():
    instance = mdtsp.generate(150, [1] * 3)
    start = mdtsp.solve(instance, "search", iterations=20_000, threads=1)
    answer = mdtsp.fewest_vehicles(instance, start.makespan, 1e-6, start=start)
    assert answer.count == 3 and answer.result.makespan <= start.makespan


def test_a_start_that_does_not_fit_is_announced():
    start = mdtsp.solve(instance_of([{"id": "other"}], [{"x": 1, "y": 1}]))
    answer = mdtsp.fewest_vehicles(cross(), 40, start=start)
    assert answer.count == 2 and "was not used" in answer.result.warnings[0]


def test_no_time_limit_still_ends_at_a_proof(either_means):
    assert mdtsp.fewest_vehicles(cross(), 40, math.inf).count == 2


@pytest.mark.parametrize("deadline", [0, -1, math.nan, math.inf, "90", None, True])
def test_a_bad_deadline_is_refused(deadline):
    with pytest.raises(mdtsp.InputError, match="deadline: must be a number above 0"):
        mdtsp.fewest_vehicles(cross(), deadline)


def test_a_max_time_of_zero_is_kept_when_the_optimum_is_a_hair_late():
    line = [{"x": x, "y": 0} for x in range(-8, 10) if x]
    instance = instance_of([{"max_time": 0}, {}], [{**HOME, "vehicles": ["v1"]}, *line])
    answer = mdtsp.fewest_vehicles(instance, deadline=34 - 1e-8, **PATIENT)
    assert (answer.count, answer.least_possible, answer.result.makespan) == (None, 3, 34)


def test_the_threshold_of_a_trial_never_rises_even_while_a_plan_is_being_recorded():
    instance = instance_of([{}], [{"x": x, "y": 0} for x in (1, 2, 3, 4)])
    options, thresholds = checked_options(), []

    def record(run):
        thresholds.append(top_threshold(run))
        return Found(run.makespan, {})

    trial = _Trial(Run(instance, "auto", options), instance, options, Aim(cutoff=5), record)
    for route in (3, 0, 2, 1), (1, 0, 2, 3):
        assert trial.offer([route])
        thresholds.append(top_threshold(trial))
    assert thresholds == sorted(thresholds, reverse=True)
    assert 5 < thresholds[-1] < 5.001
