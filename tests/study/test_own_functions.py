"""A user's functions as methods, in real processes."""

import json
import os
import random
import subprocess
import sys
import threading
import time
from dataclasses import replace
from functools import partial

import psutil
import pytest
from typer.testing import CliRunner

import mdtsp
from mdtsp import InputError
from mdtsp.cli import main
from mdtsp.study import Study, function_runner, function_worker, grid, load, paper, run
from mdtsp.study.analysis import Analysis
from mdtsp.study.figures import group_charts, overall_charts
from mdtsp.study.report import summary_files
from tests.oracle import assert_valid, brute_force, random_document
from tests.study.support import NEAREST, csv_rows, has_ended, plans, wait_until


def all_to_first(instance):
    return [[target.id for target in instance.targets], [], []]


def command(*arguments):
    return CliRunner().invoke(main, ["study", *map(str, arguments)])


def test_nearest_neighbour_goes_through_the_command_and_is_never_run_unless_named(
    tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    marker, journal = tmp_path / "imported", tmp_path / "out/study.jsonl"
    (tmp_path / "mine.py").write_text(f"open('imported', 'w').close()\nprint('hello')\n{NEAREST}")
    methods = ["--methods", "mine:nearest", "--workers", 1]
    outcome = command("--targets", 6, "--pinned", 0.3, "--instances", 2, *methods, "--out", "out")
    assert outcome.exit_code == 0 and "mine:nearest" in outcome.stdout
    assert "mine" not in sys.modules
    whole = load("out")
    for record in whole.records():
        assert_valid(record.result)
        assert record.result.makespan >= brute_force(record.result.instance.to_dict()) - 1e-9
    assert [row["status"] for row in csv_rows(tmp_path / "out/runs.csv")] == ["feasible"] * 2

    marker.unlink()
    header, first, _ = journal.read_text().splitlines(keepends=True)
    journal.write_text(header + first)
    assert json.loads(header)["version"] == 2
    assert 'Left out 1 run of "mine:nearest"' in command("--out", "out").stderr
    saved = load("out").study
    with pytest.warns(UserWarning, match="never runs"):
        assert len(run(Study(saved.cases, saved.methods))) == 0
    for renamed in ([("new", saved.methods[0])], {"new": saved.methods[0]}):
        with pytest.warns(UserWarning, match="never runs"):
            assert len(run(Study(saved.cases, renamed))) == 0
    (tmp_path / "forged.jsonl").write_text(header.replace(',"functions":["mine:nearest"]', ""))
    with pytest.raises(InputError, match="line 1: methods"):
        load("forged.jsonl")
    assert not marker.exists() and len(load("out")) == 1

    assert command(*methods, "--out", "out").exit_code == 0
    assert marker.exists() and plans(load("out")) == plans(whole)


def test_a_function_that_misbehaves_costs_only_its_own_run(tmp_path, monkeypatch):
    def raises(instance):
        raise KeyError("<b>\ud800")

    def hangs(instance):
        helper = subprocess.Popen([sys.executable, "-c", "import time; time.sleep(600)"])
        (tmp_path / "pid").write_text(str(helper.pid))
        time.sleep(600)

    def moves_a_target(instance):
        object.__setattr__(instance, "targets", mdtsp.generate(4, seed=9).targets)
        return [["t1", "t2", "t3", "t4"], [], []]

    def chatters(instance):
        os.write(1, b"\0" * 1_000_000)
        return [["t1", "t2", "t3", "t4"], [], []]

    reasons = {
        raises: r"raised KeyError: '<b>.*' \(in raises, line \d+\)",
        lambda instance: sys.exit(3): "raised SystemExit: 3",
        lambda instance: input(): "raised EOFError",
        lambda instance: None: "returned None",
        lambda instance: [["t1", "t2", "t3"], [], []]: "invalid plan.*t4",
        lambda instance: iter(list, None): "invalid plan",
        lambda instance: {"v1": iter(lambda: "t1", None)}: "invalid plan.*t1",
        moves_a_target: "changed its instance",
        lambda instance: os._exit(7): "exit status 7",
        hangs: "stopped after .* time limit of 0.5 s",
    }
    monkeypatch.setattr(function_runner, "_GRACE_SECONDS", 1.5)
    study = Study([mdtsp.generate(4)], [*reasons, chatters], time_limit=0.5)
    run(study, tmp_path, workers=1)
    runs = load(tmp_path).runs
    assert runs["status"].tolist() == ["failed"] * len(reasons) + ["feasible"]
    for row, pattern in enumerate(reasons.values()):
        assert runs["reason"].str.contains(pattern)[row], runs["reason"][row]
    pid = int((tmp_path / "pid").read_text())
    if sys.platform != "win32":
        wait_until(lambda: not psutil.pid_exists(pid) or has_ended(psutil.Process(pid)))


def test_every_kind_of_function_gets_what_it_names_and_stands_in_every_table_and_chart():
    def rotated(instance, by=0, *, seed, time_limit):
        assert time_limit == 30
        names = [target.id for target in instance.targets]
        return {"v1": names[by + seed :] + names[: by + seed]}

    def shuffled(instance, **others):
        assert not others
        yield from (random.sample([each.id for each in instance.targets], 30), [], [])

    def boasts(instance):
        honest = mdtsp.evaluate(instance, all_to_first(instance))
        routes = tuple(route._replace(time=1.0) for route in honest.routes)
        return replace(honest, routes=routes, status="optimal", lower_bound=1.0, seconds=1e6)

    methods = [all_to_first, rotated, partial(rotated, by=2, seed=0), shuffled, ("Worst", boasts)]
    methods.append(("=<b>%{x}", lambda instance: all_to_first(instance)))
    case = paper([0]).cases[0]
    results = run(Study([case], methods, [5], time_limit=30), workers=1)
    names = ["all_to_first", "rotated", "rotated(by=2, seed=0)", "shuffled", "Worst", "=<b>%{x}"]
    assert results.runs["method"].tolist() == names
    plain, by_seed, by_partial, drawn, boast, _ = (record.result for record in results.records())
    assert (by_seed.routes[0].targets[0], by_partial.routes[0].targets[0]) == ("t6", "t3")
    assert list(drawn.routes[0].targets) == random.Random(5).sample(plain.routes[0].targets, 30)
    assert_valid(boast)
    assert (boast.routes, boast.status, boast.lower_bound) == (plain.routes, "feasible", None)
    assert boast.seconds < 1e6

    tables = results.tables()
    assert len(tables) == 5 and tables["paper_deviations"]["Worst"][0] == 15.33
    for frame in tables.values():
        assert all(name in frame.to_csv() for name in names)
    analysis = Analysis(results.study, results.records())
    charts = [*overall_charts(analysis), *group_charts(analysis, case.group)]
    looks = {tuple((t.name, t.marker.color) for t in chart.figure.data) for chart in charts}
    assert len(charts) == 5 and [len(each) for each in looks] == [len(names)]
    files = summary_files(results)
    assert b"=<b>" not in files["report.html"]
    assert all(b",=" not in data for name, data in files.items() if name.endswith(".csv"))


def test_plans_keep_their_sorties_and_limits_with_every_field(tmp_path):
    instances = [mdtsp.Instance.from_dict(random_document(seed)) for seed in range(12)]
    instances += [mdtsp.samples.load(name) for name in mdtsp.samples.names()]
    solved = [mdtsp.solve(each, "search", iterations=300, threads=1) for each in instances]
    known = {result.instance.fingerprint: result for result in solved}
    run(Study(instances, [lambda instance: known[instance.fingerprint]]), tmp_path, workers=1)
    for record, result in zip(load(tmp_path).records(), solved, strict=True):
        assert (record.result.routes if record.result else ()) == result.routes


def test_a_scripts_own_function_runs_and_the_script_does_not_run_again(tmp_path):
    script = tmp_path / "script.py"
    script.write_text(
        f"{NEAREST}\nimport mdtsp\nopen('started', 'a').write('once')\n"
        "study = mdtsp.study.Study([mdtsp.generate(5)], [nearest])\n"
        "result = mdtsp.study.run(study, workers=1).records()[0].result\n"
        "print(result.method, result.status)\n"
    )
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))}
    printed = subprocess.check_output([sys.executable, script], cwd=tmp_path, env=environment)
    assert printed.split() == [b"nearest", b"feasible"]
    assert (tmp_path / "started").read_text() == "once"


def test_functions_get_names_of_their_own():
    def search(instance): ...

    methods = [search, "search", lambda _: 1, lambda _: 2, search, "a.b:c"]
    study = Study(grid(2), methods)
    assert study.methods == ("search (own)", "search", "lambda", "lambda (2)", "a.b:c")
    named = Study(grid(2), {"mine": search, "typed": "a.b:c"}).methods
    assert named == ("mine", "typed") and [each.source for each in named] == [search, "a.b:c"]


def test_positional_only_arguments_keep_their_places():
    def deep(instance, depth=3, seed=0, /, time_limit=None):
        return instance, depth, seed, time_limit

    offered = {"seed": 7, "time_limit": 2.0}
    assert function_worker._bound(deep, "instance", offered)() == ("instance", 3, 7, 2.0)
    with pytest.raises(TypeError, match="depth"):
        function_worker._bound(lambda instance, depth, seed, /: None, "instance", offered)


@pytest.mark.parametrize(
    ("methods", "message"),
    [
        (["mine.py:nearest"], "write mine:nearest"),
        (["my_function"], "as module:function"),
        ([("auto", print)], "one of mdtsp's"),
        ([("a\nb", print)], "one line"),
        ([("a", print), ("a", len)], 'two are named "a"'),
        ([partial(print, threading.Lock())], "cannot be sent to another process"),
        (["absent_module:nearest"], "cannot be loaded: ModuleNotFoundError"),
        ([lambda instance, depth: None], "need no more than seed and time_limit.*depth"),
        (["studies_itself:nearest"], "importing the module starts a study"),
    ],
)
def test_a_function_that_cannot_run_is_named_before_anything_is_written(
    tmp_path, monkeypatch, methods, message
):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "studies_itself.py").write_text(
        "from mdtsp.study import *\nrun(Study(grid(2), ['studies_itself:nearest']))"
    )
    with pytest.raises(InputError, match=message):
        run(Study(grid(2), methods), "out")
    assert not (tmp_path / "out").exists()
