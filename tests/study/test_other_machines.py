"""Studies beside Excel, on odd file systems, and from an earlier release."""

import errno
import io
import json
import os
import shutil
from codecs import BOM_UTF8
from dataclasses import replace
from pathlib import Path

import filelock
import pytest
from typer.testing import CliRunner

import mdtsp
from mdtsp import InputError
from mdtsp.cli import main
from mdtsp.study import Study, grid, load, paper, run
from mdtsp.study.folder import Folder
from tests.processes.support import hanging_at
from tests.study.support import csv_rows, plans, run_here, saved_runs

RELEASED = Path(__file__).with_name("unfinished-study.jsonl")  # saved by release 6fc770a


def study_of(*names):
    cases = grid(3, seeds=range(len(names)))
    named = [case._replace(name=name, group=name) for case, name in zip(cases, names, strict=True)]
    return Study(named, ["three-stage"])


def with_named_depots(study):
    def named(instance):
        vehicles = tuple(each._replace(depot_name="Yard") for each in instance.vehicles)
        return replace(instance, vehicles=vehicles)

    cases = [case._replace(instance=named(case.instance)) for case in study.cases]
    return Study(cases, study.methods, study.seeds, **study.options)


def versions(folder):
    first, *runs = map(json.loads, (folder / "study.jsonl").read_bytes().splitlines())
    parts = [case["instance"] for case in first["instances"]] + [run["result"] for run in runs]
    return first["version"], {part["version"] for part in parts}


@pytest.fixture
def open_in_excel(monkeypatch):
    """A set of file names. As on Windows, those files can be neither written nor replaced."""
    names = set()

    def refusing(function, path_at):
        def call(*arguments, **options):
            is_reading = arguments[1:2] in (("r",), ("rb",))
            if not is_reading and os.path.basename(str(arguments[path_at])) in names:
                raise PermissionError(errno.EACCES, "Permission denied")
            return function(*arguments, **options)

        return call

    monkeypatch.setattr(io, "open", refusing(io.open, 0))
    monkeypatch.setattr(os, "replace", refusing(os.replace, 1))
    return names


def test_runs_csv_catches_up_once_excel_lets_go_of_it(tmp_path, open_in_excel):
    rows = []

    def open_for_two_runs(results):
        open_in_excel.clear()
        rows.append([row["instance"] for row in csv_rows(tmp_path / "runs.csv")])
        if len(results) in (1, 2):
            open_in_excel.add("runs.csv")

    run_here(study_of(*"abcde"), tmp_path, on_progress=open_for_two_runs)
    assert list(map("".join, rows)) == ["", "a", "a", "a", "abcd", "abcde"]


def test_files_that_stay_open_are_named_and_written_next_time(tmp_path, open_in_excel):
    run_here(study_of("a", "b"), tmp_path)
    (tmp_path / "report.html").unlink()
    (tmp_path / "runs.csv").write_text("old")
    open_in_excel.update(["runs.csv", "groups.csv"])
    outcome = CliRunner().invoke(main, ["study", "--out", str(tmp_path)])
    assert outcome.exit_code == 0
    assert "could not write runs.csv, tables/groups.csv." in outcome.stderr
    assert f"Saved in {tmp_path}: study.jsonl" in outcome.stderr
    assert (tmp_path / "report.html").exists()
    open_in_excel.clear()
    run(study_of("a", "b"), tmp_path)
    assert saved_runs(tmp_path) == len(csv_rows(tmp_path / "runs.csv")) == 2


def test_accents_come_behind_one_byte_order_mark_at_every_moment(tmp_path):
    names, marks = ["plain", "Zürich", "Łódź", "plain too"], []

    def look(results):
        data = (tmp_path / "runs.csv").read_bytes()
        marks.append((data.startswith(BOM_UTF8), data.count(BOM_UTF8)))
        assert [row["instance"] for row in csv_rows(tmp_path / "runs.csv")] == names[: len(results)]

    run_here(study_of(*names), tmp_path, on_progress=look)
    assert marks[2:] == [(True, 1)] * 3
    for name in ("runs.csv", "tables/groups.csv"):
        assert (tmp_path / name).read_bytes().startswith(BOM_UTF8)


def test_names_come_back_as_typed_and_run_in_no_spreadsheet(tmp_path):
    """Where the list separator is a semicolon, Excel splits an unquoted cell there."""
    run_here(study_of("x;=1+1", "_x0041_"), tmp_path)
    assert [row["instance"] for row in csv_rows(tmp_path / "runs.csv")] == ["x;=1+1", "_x0041_"]
    for name in ("runs.csv", "tables/groups.csv"):
        data = (tmp_path / name).read_bytes()
        assert data.count(b"x;=1+1") == data.count(b'"x;=1+1"') > 0


def test_a_folder_that_cannot_be_locked_is_used_with_a_warning(tmp_path, monkeypatch):
    def refuse(*arguments, **options):
        raise OSError(errno.ENOLCK, "No locks available")

    monkeypatch.setattr(filelock.FileLock, "acquire", refuse)
    with pytest.warns(UserWarning, match="cannot be locked"):
        assert len(run_here(study_of("a"), tmp_path)) == 1


def test_a_study_is_saved_as_version_2_only_if_an_instance_needs_that(tmp_path):
    plain = study_of("a", "b")
    mixed = Study([plain.cases[0], with_named_depots(plain).cases[1]], plain.methods)
    run_here(plain, tmp_path / "plain")
    run_here(mixed, tmp_path / "mixed")
    assert versions(tmp_path / "plain") == (1, {1})
    assert versions(tmp_path / "mixed") == (2, {1, 2})
    assert load(tmp_path / "mixed").study == mixed


@pytest.mark.parametrize("has_names", [False, True], ids=["as it was", "with named depots"])
def test_a_study_saved_by_the_first_release_resumes(tmp_path, has_names):
    shutil.copy(RELEASED, tmp_path / "study.jsonl")
    before, performed = plans(load(tmp_path)), []
    study = Study(grid(8, pinned=0.2, seeds=range(3)), ["auto", "three-stage"])
    resumed = run_here(with_named_depots(study) if has_names else study, tmp_path, performed)
    assert (len(before), len(performed), len(resumed)) == (4, 2, 6)
    assert before.items() <= plans(load(tmp_path)).items()
    assert versions(tmp_path) == (1, {1})


@pytest.mark.parametrize("milp", [[], ["milp"]])
def test_the_first_releases_paper_study_goes_on_with_its_own_methods(tmp_path, milp):
    today, methods = paper([0], milp=bool(milp)), ("auto", "three-stage", "lp-rounding", *milp)
    Folder(tmp_path, Study(today.cases, methods, time_limit=600 if milp else 60)).close()
    with pytest.warns(UserWarning, match="without three-stage-plus"):
        resumed = Folder(tmp_path, today)
    resumed.close()
    assert resumed.results.study.methods == methods
    with pytest.raises(InputError, match="settings: instances: 6 added"):
        Folder(tmp_path, paper([0, 1], milp=bool(milp)))
    with pytest.raises(InputError, match="methods was"):
        Folder(tmp_path, Study(today.cases, [*today.methods, "search"], **today.options))


@pytest.mark.parametrize("module", ["numpy", "pulp"], ids=["starting", "loading the method"])
def test_workers_that_hang_end_the_study_and_no_run_is_blamed(tmp_path, monkeypatch, module):
    monkeypatch.syspath_prepend(hanging_at(module, tmp_path))
    monkeypatch.setenv("MDTSP_STALL_SECONDS", "1")
    with pytest.raises(InputError, match=r"workers cannot start: .* did nothing for 1 s"):
        run(Study([mdtsp.generate(3)], ["three-stage"]), tmp_path / "out", workers=1)
    assert len(load(tmp_path / "out")) == 0


def test_workers_that_crash_at_the_start_say_why(tmp_path, monkeypatch):
    (tmp_path / "numpy.py").write_text("raise ImportError('DLL load failed')")
    monkeypatch.syspath_prepend(tmp_path)
    with pytest.raises(InputError, match=r"workers cannot start: .*DLL load failed"):
        run(study_of("a"), workers=1)
