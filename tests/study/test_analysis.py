"""Statistics on invented runs, whose right answers can be worked out on paper."""

import math
from dataclasses import replace

import pytest
from scipy import stats

import mdtsp
from mdtsp.problem import Result, Route
from mdtsp.problem.evidence import TracePoint
from mdtsp.study import Results, Study, grid, paper
from mdtsp.study.analysis import Analysis
from mdtsp.study.figures import group_charts, overall_charts
from mdtsp.study.record import Record
from mdtsp.study.report import summary_files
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
    interval = stats.ttest_1samp(deviations, 0).confidence_interval(0.95)
    assert (b["Mean %"], b["Median %"], b["Highest %"]) == pytest.approx((4, 3, 10))
    assert (b["95% low"], b["95% high"]) == pytest.approx(tuple(interval))
    assert (b["Within 2%"], b["Instances"], b["Deviation from"]) == (2, 4, "the optimum")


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
