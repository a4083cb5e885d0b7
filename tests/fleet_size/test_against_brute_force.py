"""Answers, and each kind of bound alone, against trying every subset of the vehicles."""

import math
from functools import cache

import numpy as np
import pytest

import mdtsp
from mdtsp.solvers.fleet_size import few_targets, prepare
from mdtsp.solvers.fleet_size.conditions import Conditions
from mdtsp.solvers.fleet_size.survey import Survey
from mdtsp.solvers.fleet_size.workload import Workload, quick_bound
from mdtsp.solvers.options import checked_options
from mdtsp.solvers.run import Run
from tests.fleet_size import every_subset

PATIENT = {"time_limit": 600, "threads": 1}  # each ends at its proof


@cache
def case(seed):
    document = every_subset.mixed_fleet(seed, most_targets=4)
    return document, every_subset.optimum_by_fleet(document)


@pytest.mark.parametrize("seed", range(12))
def test_the_answer_is_that_of_brute_force(seed):
    document, optima = case(seed)
    for deadline in every_subset.telling_deadlines(optima):
        every_subset.assert_agrees(document, optima, deadline, **PATIENT)


@pytest.mark.parametrize("seed", range(4))
def test_so_it_is_by_the_means_for_larger_instances(seed, monkeypatch):
    monkeypatch.setattr(few_targets, "_MOST_TARGETS", 0)
    document, optima = case(seed)
    deadlines = every_subset.telling_deadlines(optima)
    for deadline in deadlines[:-1]:
        every_subset.assert_agrees(document, optima, deadline, **PATIENT)
    answer = every_subset.assert_agrees(document, optima, deadlines[-1], every_size=True, **PATIENT)
    makespans = [math.inf if size.makespan is None else size.makespan for size in answer.sizes]
    assert makespans == pytest.approx(every_subset.optimum_by_size(optima), rel=2e-6)


@pytest.mark.parametrize("seed", range(16))
def test_no_bound_or_condition_loses_a_plan(seed):
    assert_bounds_hold(*case(seed))


def assert_bounds_hold(document, optima):
    """At each size's optimum, one of the fleets that are listed must reach it."""
    whole = Run(mdtsp.Instance.from_dict(document), "auto", checked_options())
    names, by_size = [v["id"] for v in document["vehicles"]], every_subset.optimum_by_size(optima)
    prepare(whole.travel)
    survey, workload = Survey(whole.travel), Workload(whole)
    list(survey.take())
    for size, optimum in enumerate(by_size, 1):
        if not 0 < optimum < math.inf:
            continue
        threshold = optimum * (1 + 1e-10)
        list(workload.retarget(threshold) if workload.demands else workload.bound(threshold))
        conditions = Conditions(survey, workload.demands, threshold)
        assert conditions.least_size() <= size
        fleets = filter(None, conditions.fleets(size, threshold, np.zeros(len(names))))
        assert min(optima[tuple(names[n] for n in fleet)] for fleet in fleets) <= threshold
    for demand in workload.demands:
        assert (demand.bounds(range(1, len(names) + 1)) <= by_size).all()
    bounding = quick_bound(whole, 30.0)
    with pytest.raises(StopIteration) as end:
        while True:
            next(bounding)
    assert end.value.value <= by_size[-1]
