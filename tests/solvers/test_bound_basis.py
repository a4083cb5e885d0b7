"""The sentence on what a bound rests on: true of the instance, and carried with its result."""

import json
from pathlib import Path

import numpy as np
import pytest

import mdtsp
from mdtsp.charts.report import html_report
from mdtsp.cli.summary import summary
from mdtsp.problem import Travel
from mdtsp.solvers import bound_basis
from mdtsp.solvers.reach import Trips
from mdtsp.solvers.tolerances import report_bound
from tests.exact.proving import new_run

RELEASED = Path(__file__).parents[1] / "releases" / "6fc770a" / "seed7-milp.result.json"
YARD, DOCK = {"x": 0, "y": 0}, {"x": 0, "y": 1}


def with_a_far_target(ends=("depot", "depot"), name="Mast", **far):
    return mdtsp.Instance.from_dict(
        {
            "vehicles": [{"id": f"v{n}", "depot": YARD, "end": end} for n, end in enumerate(ends)],
            "targets": [{"id": "Gate", "x": -1, "y": 0}, {"id": name, "x": 50, "y": 0, **far}],
        }
    )


@pytest.fixture(scope="module")
def result():
    return mdtsp.solve(with_a_far_target(name="<b>Mast"), threads=1)


@pytest.mark.parametrize(
    ("ends", "far", "expected"),
    [
        (["depot"], {}, 'No vehicle can reach target "Mast" and return sooner.'),
        ([YARD], {}, 'No vehicle can reach target "Mast" and return sooner.'),
        (["open"], {}, 'No vehicle can reach target "Mast" sooner.'),
        (["open"], {"service_time": 2}, 'No vehicle can reach target "Mast" and serve it sooner.'),
        ([DOCK], {"service_time": 2}, '"Mast", serve it and get to its end sooner.'),
        (["open", "depot"], {}, '"Mast" and finish its route sooner.'),
        (
            ["open", "depot"],
            {"vehicles": ["v1"]},
            'Vehicle "v1", the only one allowed, cannot reach target "Mast" and return sooner.',
        ),
        (
            ["open", "open", "depot"],
            {"vehicles": ["v0", "v1"]},
            'No allowed vehicle can reach target "Mast" sooner.',
        ),
        (
            ["depot", {"x": 0, "y": 500, "name": "Port"}],
            {},
            'Vehicle "v1" cannot get from its depot to its end, "Port", sooner.',
        ),
    ],
)
def test_a_trip_is_told_as_the_vehicles_make_it(ends, far, expected):
    _, basis = max(Trips(Travel(with_a_far_target(ends, **far))).dearest())
    assert basis.endswith(expected)


def test_a_workload_names_its_targets_and_vehicles():
    travel, every = Travel(mdtsp.generate(targets=9)), np.arange(9)
    assert bound_basis.workload(travel, every, every[:3]) == (
        "Visiting the targets takes more travel than the fleet can do in less time."
    )
    assert bound_basis.workload(travel, every[:5], every[1:2]) == (
        'Visiting just 5 of the targets ("t1", "t2", "t3" and 2 more) takes more travel '
        'than the only vehicle allowed ("v2") can do in less time.'
    )


def test_the_highest_bound_keeps_its_basis():
    run = new_run(with_a_far_target())
    run.raise_bound(0, bound_basis.NO_TIME)
    assert run.result("finished").bound_basis is None
    for bound, basis in (1, "Weak."), (3, "Strong."), (2, "Late."), (3, "Equal."):
        run.raise_bound(bound, basis)
    assert run.result("finished").bound_basis == "Strong."
    run.prove_infeasible("No plan exists.")
    assert run.result("proof").bound_basis is None


@pytest.mark.parametrize(("bound", "is_said"), [(7, False), (6.5, True)])
def test_a_bound_that_was_rounded_up_says_so(bound, is_said):
    run = new_run(with_a_far_target().to_dict() | {"rounding": "nearest"})
    report_bound(run, bound, bound_basis.TOTAL_SERVICE)
    assert (run.lower_bound, "rounded up" in run.bound_basis) == (7, is_said)


@pytest.mark.parametrize("method", ["exact", "milp", "lp-rounding", "three-stage"])
def test_a_result_has_a_basis_just_where_it_has_a_bound(method):
    solved = mdtsp.solve(mdtsp.generate(targets=7), method, threads=1)
    assert bool(solved.bound_basis) == bool(solved.lower_bound) == (method != "three-stage")


def test_it_is_saved_with_no_field_that_the_release_refuses(result):
    saved, released = result.to_dict(), json.loads(RELEASED.read_text())
    assert (saved["version"], saved.keys()) == (1, released.keys())
    assert mdtsp.Result.from_dict(saved) == result
    assert "bound_basis" not in result.options
    assert mdtsp.Result.from_dict(released).bound_basis is None


def test_the_summary_and_the_report_show_it_as_text(result):
    sentence = 'No vehicle can reach target "<b>Mast" and return sooner.'
    assert summary(result).splitlines()[1] == f"  lower bound 100: {sentence}"
    assert b"reach target &#34;&lt;b&gt;Mast&#34; and return sooner." in html_report(result)
