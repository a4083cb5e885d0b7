"""Statistics on invented runs, whose right answers can be worked out on paper."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy import optimize, stats

import mdtsp
from mdtsp import samples
from mdtsp.problem import Result, Route
from mdtsp.problem.evidence import TracePoint
from mdtsp.study import Results, Study, grid, paper
from mdtsp.study.analysis import Analysis
from mdtsp.study.figures import group_charts, overall_charts
from mdtsp.study.intervals import confidence_interval
from mdtsp.study.record import Record
from mdtsp.study.report import summary_files
from mdtsp.study.tables import runs_without_plan
from tests.oracle import brute_force
from tests.study.support import PAPER_METHODS, run_here


def invented(makespans, bounds=None, seeds=(0,)):
    """`makespans[method][instance]` is one makespan, or one a seed; `bounds` are those of "a"."""
    cases = grid(1, seeds=range(len(makespans["a"])))
    results = Results(Study(cases, makespans, seeds))
    for method, values in makespans.items():
        for number, (case, value) in enumerate(zip(cases, values, strict=False)):
            bound = bounds[number] if bounds and method == "a" else None
            for seed in seeds:
                routes = (Route("v1", ("t1",), value[seed] if len(seeds) > 1 else value, 0),)
                result = Result(case.instance, method, seed, "feasible", "gap", routes, bound, 2.0)
                results.add(Record((case.name, method, seed), result))
    return results


def row(results, series):
    return results.tables()["groups"].set_index("Method or stage").loc[series]


def test_means_counts_and_confidence_intervals():
    results = invented({"a": [100, 200, 50, 10], "b": [101, 210, 50, 11]}, [100, 200, 50, 10])
    b, deviations = row(results, "b"), [1, 5, 0, 10]

    def beyond_chance(mean):
        """A t-test, with the variance scaled to the mean that is tested."""
        return abs(4 - mean) / (stats.sem(deviations) * math.sqrt(mean / 4)) - stats.t.ppf(0.975, 3)

    interval = [optimize.brentq(beyond_chance, 4, end) for end in (1e-9, 1e3)]
    assert (b["Mean %"], b["Median %"], b["Highest %"]) == pytest.approx((4, 3, 10))
    assert (b["95% low"], b["95% high"]) == pytest.approx(tuple(interval))
    assert (b["Within 2%"], b["Instances"], b["Deviation from"]) == (2, 4, "the optimum")


@pytest.mark.parametrize(
    ("count", "share_optimal", "least"),
    [(5, 0, 0.9), (5, 0.4, 0.9), (20, 0.4, 0.92), (20, 0.7, 0.88)],
)
def test_intervals_stay_above_zero_and_hold_the_true_mean_more_often_than_students(
    count, share_optimal, least
):
    draw, shape = np.random.default_rng(0), (2_000, count)
    drawn = draw.exponential(4, shape) * (draw.random(shape) >= share_optimal)
    true_mean, means, errors = 4 * (1 - share_optimal), drawn.mean(1), stats.sem(drawn, axis=1)
    low, high = np.transpose(list(map(confidence_interval, means, errors, [count] * len(means))))
    students = abs(means - true_mean) <= errors * stats.t.ppf(0.975, count - 1)
    assert low.min() >= 0
    assert max(least, students.mean()) < np.mean((low <= true_mean) & (true_mean <= high)) < 0.98


def test_intervals_of_a_bound_of_equal_values_and_far_from_zero():
    low, high = confidence_interval(3, 2, 10)
    assert confidence_interval(-3, 2, 10) == (-high, -low)
    assert confidence_interval(-50, 40, 2)[0] == -100
    assert confidence_interval(0, 0, 9) == (0, 0) and confidence_interval(7, 0, 9) == (7, 7)
    students = stats.t.interval(0.95, 19, loc=50, scale=0.1)
    assert confidence_interval(50, 0.1, 20) == pytest.approx(students, abs=1e-3)


def test_the_chart_draws_the_tables_intervals():
    results = invented({"a": [100] * 3, "b": [100, 100, 109]}, [100] * 3)
    drawn = overall_charts(Analysis(results.study, results.records()))[-1].figure.data[1]
    ends = drawn.x[0] - drawn.error_x.arrayminus[0], drawn.x[0] + drawn.error_x.array[0]
    assert ends == pytest.approx(tuple(row(results, "b")[["95% low", "95% high"]])) and ends[0] > 0


def test_a_refusal_is_told_from_a_failure():
    instances = [*map(samples.load, ["inspection-shifts", "one-way-streets"]), mdtsp.generate(2001)]
    results = run_here(Study(instances, ["three-stage"], [0, 1]))
    results.add(Record(results.study.tasks()[-1].key, reason="KeyError: 'targets'"))
    table = runs_without_plan(Analysis(results.study, results.records())).frame
    assert table["Status"].tolist() == ["refused"] * 5 + ["failed"]


def test_seeds_on_one_instance_do_not_narrow_the_interval():
    a = row(invented({"a": [(100, 110, 120)]}, seeds=(0, 1, 2)), "a")
    assert (a["Instances"], a["Mean %"], a["Highest %"]) == pytest.approx((1, 10, 20))
    assert math.isnan(a["95% low"])


def test_nothing_is_labelled_as_from_the_optimum_unless_that_was_proved():
    results = invented({"a": [100, 200], "b": [101, 210]}, [100, 199.9])
    analysis = Analysis(results.study, results.records())
    assert row(results, "b")["Deviation from"] == "the best plan found"
    for chart in (*overall_charts(analysis), *group_charts(analysis, analysis.groups[0])):
        assert "optimum" not in chart.title + str(chart.figure.layout)
    proved, unproved = group_charts(analysis, analysis.groups[0])[0].figure.data[1].text
    assert "+1.00% from the optimum" in proved and "+5.00% from the best plan found" in unproved


def test_one_runs_bound_proves_anothers_plan():
    assert row(invented({"a": [130], "b": [100]}, [100]), "a")["Deviation from"] == "the optimum"


def test_an_instance_counts_once_every_method_has_run_on_it():
    assert row(invented({"a": [100, 200, 300], "b": [90]}), "a")["Instances"] == 1


def test_quality_against_time_starts_when_every_run_has_a_plan():
    results = invented({"a": [100, 100]})
    traces = [[(0.1, 150), (1.0, 100)], [(0.2, None), (0.5, 110), (1.5, 100)]]
    for record, trace in zip(results.records(), traces, strict=True):
        points = tuple(TracePoint(*point, None) for point in trace)
        results.add(record._replace(result=replace(record.result, trace=points)))
    curve = Analysis(results.study, results.records()).curves
    assert (curve["seconds"].min(), curve["seconds"].max()) == (0.5, 2.0)
    expected = [30 if time < 1 else 5 if time < 1.5 else 0 for time in curve["seconds"]]
    assert curve["deviation"].tolist() == pytest.approx(expected)


def test_real_stages_and_bounds_are_measured_from_the_brute_force_optimum():
    cases = grid(6, pinned=0.2, seeds=range(3))
    results = run_here(Study(cases, [*PAPER_METHODS, "milp"]))
    measures = Analysis(results.study, results.records()).measures.set_index(
        ["instance", "series"]
    )["deviation"]
    for name, _, instance in cases:
        optimum = brute_force(instance.to_dict())
        heuristic, rounded = (results.result(name, method) for method in PAPER_METHODS)
        values = {
            "load balancing": heuristic.stages[0].makespan,
            "local search": heuristic.stages[1].makespan,
            "three-stage": heuristic.makespan,
            "lp-rounding": rounded.makespan,
            "LP bound": rounded.lower_bound,
            "milp": optimum,
        }
        expected = {series: 100 * (value / optimum - 1) for series, value in values.items()}
        assert measures[name].to_dict() == pytest.approx(expected, abs=2e-4)


def test_the_papers_figures_stand_beside_ours():
    results = run_here(Study(paper([0]).cases[-1:], PAPER_METHODS))
    theirs, ours = results.tables()["paper_deviations"].to_dict("records")
    assert list(theirs.values()) == [
        *("Scenario 2, 20% pinned", "paper", 3.90, 24.51, 1.90, 0.29, -1.41, 4.47),
        *("19 of 20", "the optimum"),
    ]
    assert ours["Load balancing"] >= ours["Local search"] >= ours["Perturbation"] >= 0
    assert ours["LP bound"] <= 0 and ours["Within 2%"].endswith("of 1")
    theirs, ours = results.tables()["paper_runtimes"].to_dict("records")
    assert theirs["Branch and cut"] == 17.15 and math.isnan(ours["Branch and cut"])
    assert 0 < ours["LP"] < ours["LP rounding"]


def test_both_readings_of_the_heuristic_stand_beside_the_papers():
    methods = ["three-stage", "three-stage-plus"]
    cases = [
        case._replace(instance=mdtsp.generate(14, seed=seed))
        for seed, case in enumerate(paper([0]).cases[-2:])
    ]
    results = run_here(Study(cases, methods))
    makespans = np.array([[results.result(c.name, m).makespan for m in methods] for c in cases])
    deviations = 100 * (makespans / makespans.min(axis=1, keepdims=True) - 1)
    tables = results.tables()
    heuristic = tables["paper_heuristic"]
    assert heuristic["Paper"].tolist() == pytest.approx([2.68, 0.29, 1.485])
    assert heuristic[methods].to_numpy() == pytest.approx(
        np.vstack([deviations, deviations.mean(0)])
    )
    assert tables["paper_deviations"][methods[1]][1::2].tolist() == pytest.approx(deviations[:, 1])
    assert (tables["paper_runtimes"][methods[1]][1::2] > 0).all()
    assert summary_files(results)["report.html"].count(b"we do not know whether") == 1


@pytest.mark.parametrize("state", ["no runs", "all failed", "makespan 0"])
def test_degenerate_studies_still_get_their_files(state):
    study = Study([mdtsp.generate(0)], ["three-stage"])
    results = run_here(study) if state == "makespan 0" else Results(study)
    if state == "all failed":
        results.add(Record(study.tasks()[0].key, reason="out of luck"))
    files = summary_files(results)
    assert files["runs.csv"].count(b"\n") == 1 + len(results)
    assert (b"out of luck" in files["report.html"]) == (state == "all failed")
    assert b"nan" not in files["tables/methods.csv"] + files["tables/groups.tex"]


def test_names_stay_text_in_every_file():
    name = r"=1+1 <img src=x> 5% a_b \input{x}"
    case = grid(3, seeds=[0])[0]._replace(name=name, group=name)
    files = summary_files(run_here(Study([case], ["three-stage"])))
    assert b"<img src=x>" not in files["report.html"]
    assert b"&lt;img src=x&gt;" in files["report.html"]
    for table in ("runs.csv", "tables/groups.csv"):
        assert b"\n'=1+1" in files[table]
    assert rb"5\% a\_b \textbackslash{}input\{x\}" in files["tables/groups.tex"]
