import html
from dataclasses import replace

import pytest

from mdtsp import Result, samples
from mdtsp.charts.caveats import caveats_of
from mdtsp.charts.report import html_report
from tests.charts.plans import dealt, on_a_line, result_of, van_and_drone

SHARED = [(0,), (1,)]


@pytest.mark.parametrize(
    ("stopped_by", "status", "notes"),
    [
        ("cancelled", "feasible", ["The solve was stopped early, so a faster plan may exist."]),
        (
            "time_limit",
            "feasible",
            ["The solve reached its time limit, so a faster plan may exist."],
        ),
        ("time_limit", "optimal", []),
        ("finished", "feasible", []),
    ],
)
def test_a_solve_that_was_cut_short_says_so_unless_it_has_its_proof(stopped_by, status, notes):
    result = replace(result_of(on_a_line(), SHARED, 25, status), stopped_by=stopped_by)
    assert caveats_of(result).notes == notes


def test_only_vehicles_that_go_straight_on_the_globe_are_said_to():
    mixed = replace(van_and_drone(), stopped_by="finished")
    assert caveats_of(mixed).notes == []
    van, drone = mixed.instance.vehicles
    direct = replace(mixed.instance, vehicles=(van, drone._replace(profile=None)))
    assert caveats_of(replace(mixed, instance=direct)).notes == [
        'Distances for "Drone" are straight lines, not roads.'
    ]


def test_the_report_of_a_reopened_result_has_its_caveats_as_text():
    instance = samples.load("drone-survey")
    free = replace(instance, targets=tuple(t._replace(vehicles=None) for t in instance.targets))
    result = result_of(free, [range(32), (), ()], warnings=("A <b>fallback",))
    report = html_report(Result.from_dict(result.to_dict())).decode()
    assert "<b>fallback" not in report
    for caveat in (
        "A <b>fallback",
        "reached its time limit",
        "Distances are straight lines, not roads.",
        '"Swift", "Owl" have no targets',
        "There is no bound to compare this plan with.",
    ):
        assert caveat in html.unescape(report[report.index("<body>") :])


def test_the_report_has_the_heuristics_caveats_too():
    best = dealt(on_a_line())
    heuristic = replace(best, method="three-stage", warnings=("No LKH.",))
    report = html_report(best, heuristic).decode()
    assert "Three-stage heuristic: No LKH." in report
    assert "Equal to the plan by auto, cut short" in report
