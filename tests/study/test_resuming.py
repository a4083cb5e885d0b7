import json
import signal
import subprocess
import sys

import psutil
import pytest

import mdtsp
from mdtsp import InputError
from mdtsp.study import Study, grid, load, run
from mdtsp.study.folder import Folder
from mdtsp.study.journal import to_bytes
from mdtsp.study.local import Worker
from tests.study.support import (
    FLAGS,
    csv_rows,
    has_ended,
    plans,
    python_process,
    run_here,
    saved_runs,
    small_study,
    wait_until,
)

posix_only = pytest.mark.skipif(sys.platform == "win32", reason="needs signals and file locks")


def tiny_study(methods=("three-stage",), seeds=(0,), targets=4, instances=3, **options):
    return Study(grid(targets, seeds=range(instances)), methods, seeds, **options)


@posix_only
def test_a_killed_study_resumes_to_the_plans_of_an_uninterrupted_one(tmp_path, uninterrupted):
    with python_process("mdtsp", "study", *FLAGS, "--workers", 2, "--out", tmp_path) as study:
        wait_until(lambda: saved_runs(tmp_path) >= 3)
        study.send_signal(signal.SIGSTOP)
        workers = psutil.Process(study.pid).children(recursive=True)
    assert workers
    wait_until(lambda: all(map(has_ended, workers)))
    before, done = (tmp_path / "study.jsonl").read_bytes(), saved_runs(tmp_path)
    assert 3 <= done < len(uninterrupted)
    assert len(csv_rows(tmp_path / "runs.csv")) >= done - 1

    resumed = run(small_study(), tmp_path, workers=1)

    assert plans(resumed) == plans(load(tmp_path)) == uninterrupted
    assert (tmp_path / "study.jsonl").read_bytes().startswith(before)  # nothing lost
    assert saved_runs(tmp_path) == len(csv_rows(tmp_path / "runs.csv")) == 20  # or repeated


@posix_only
def test_ctrl_c_keeps_only_runs_that_finished(tmp_path):
    arguments = ["mdtsp", "study", *FLAGS, "--workers", 1, "--out", tmp_path]
    with python_process(*arguments, stderr=subprocess.PIPE, text=True) as study:
        wait_until(lambda: saved_runs(tmp_path) >= 1)
        study.send_signal(signal.SIGINT)
        message = study.communicate()[1]
    assert study.returncode == 130
    assert "the same command resumes" in message and "Traceback" not in message
    assert set(load(tmp_path).runs["stopped_by"]) == {"finished"}


def test_a_worker_that_is_killed_is_replaced(uninterrupted):
    first, second = small_study().tasks()[:2]
    before, worker = set(psutil.Process().children()), Worker()
    try:
        worker.perform(first)
        (process,) = set(psutil.Process().children()) - before
        process.kill()
        assert worker.perform(second).result.routes == uninterrupted[second.key]
    finally:
        worker.close()
    assert set(psutil.Process().children()) <= before


def test_a_run_that_always_kills_its_process_is_a_failed_row():
    class Fatal:
        def __reduce__(self):
            return sys.exit, (7,)

    worker = Worker()
    record = worker.perform(small_study().tasks()[0]._replace(options=Fatal()))
    worker.close()
    assert record.row("")["status"] == "failed"
    assert "died in each of 2 attempts" in record.reason


def test_only_a_half_written_run_is_done_again(tmp_path):
    expected = plans(run_here(tiny_study(), tmp_path))
    journal = tmp_path / "study.jsonl"
    journal.write_bytes(journal.read_bytes()[:-40])
    performed = []
    assert plans(run_here(tiny_study(), tmp_path, performed)) == expected
    assert performed == [list(expected)[-1]]
    assert plans(load(journal)) == expected


@pytest.mark.parametrize(
    ("change", "named"),
    [
        ({"time_limit": 5}, "time_limit was 10 and is now 5"),
        ({"seeds": range(9)}, "seeds was 0 and is now 0, …, 8"),
        ({"threads": 2}, "threads was 1 and is now 2"),
        ({"methods": ["milp"]}, "methods was three-stage and is now milp"),
        ({"instances": 4}, 'instances: 1 added, such as "4 targets, .* seed 3"'),
        ({"targets": 5}, "instances: 3 dropped"),
    ],
)
def test_other_settings_are_refused_by_name(tmp_path, change, named):
    Folder(tmp_path, tiny_study()).close()
    before = (tmp_path / "study.jsonl").read_bytes()
    with pytest.raises(InputError, match=named):
        run(tiny_study(**change), tmp_path)
    assert (tmp_path / "study.jsonl").read_bytes() == before


def test_an_instance_that_was_edited_is_refused(tmp_path):
    Folder(tmp_path, Study([mdtsp.generate(5)])).close()
    with pytest.raises(InputError, match='1 changed, such as "uniform-5-seed-0"'):
        run(Study([mdtsp.generate(5, pinned=0.2)]), tmp_path)


def test_a_failed_run_is_a_row_with_its_reason_and_is_redone_only_on_request(tmp_path):
    document = mdtsp.generate(4).to_dict()
    document["vehicles"][0]["max_time"] = 1e6
    study = Study([mdtsp.Instance.from_dict(document), mdtsp.generate(3)], ["three-stage"])
    performed = []
    run_here(study, tmp_path, performed)
    failed, solved = csv_rows(tmp_path / "runs.csv")
    assert (failed["status"], failed["makespan"], solved["status"]) == ("failed", "", "feasible")
    assert "max_time" in failed["reason"]
    run_here(study, tmp_path, performed)
    assert len(performed) == 2
    run_here(study, tmp_path, performed, retry_failed=True)
    assert performed[2:] == performed[:1]
    assert len(load(tmp_path)) == 2


def test_a_folder_serves_one_running_study(tmp_path):
    first = Folder(tmp_path, tiny_study())
    with pytest.raises(InputError, match="in use"):
        run(tiny_study(), tmp_path)
    first.close()


@pytest.mark.parametrize("name", ["runs.csv", "report.html", "study.jsonl"])
def test_other_files_are_never_overwritten(tmp_path, name):
    (tmp_path / name).write_text("mine")
    with pytest.raises(InputError, match=name):
        run(tiny_study(), tmp_path)
    assert (tmp_path / name).read_text() == "mine"


def test_a_file_in_place_of_the_folder_is_an_input_error(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(InputError, match="cannot write the study there"):
        run(tiny_study(), tmp_path / "file")


@pytest.mark.parametrize(
    ("line", "edit", "message"),
    [
        (0, lambda fields: fields.update(version=99), "line 1: version: .* newer"),
        (0, lambda fields: fields.update(methods=["<b>"]), "line 1: methods"),
        (0, lambda fields: fields.update(seeds=None), "line 1: seeds: must be a list"),
        (1, lambda fields: fields.update(seed=5), "line 2: the study has no run"),
        (1, lambda fields: fields["result"].update(makespan=1.0), "line 2: makespan"),
        (1, lambda fields: fields["result"].update(method="auto"), "line 2: .*another run"),
    ],
)
def test_a_saved_study_is_checked_when_reopened(tmp_path, line, edit, message):
    lines = list(map(json.loads, to_bytes(run_here(tiny_study(instances=1))).splitlines()))
    edit(lines[line])
    (tmp_path / "study.jsonl").write_text("".join(json.dumps(each) + "\n" for each in lines))
    with pytest.raises(InputError, match=message):
        load(tmp_path)
