"""A real Dask scheduler and worker processes, on loopback and with no dashboards."""

import os
import socket
from contextlib import ExitStack

import psutil
import pytest

from mdtsp import InputError
from mdtsp.study import Study, cluster, grid, load, run
from tests.oracle import assert_valid
from tests.study.support import NEAREST, plans, python_process, saved_runs, small_study, wait_until

distributed = pytest.importorskip("distributed")

LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


@pytest.fixture
def stack():
    with ExitStack() as processes:
        yield processes


@pytest.fixture
def scheduler(stack, tmp_path):
    """The scheduler's process, and a client with which to watch it."""
    contact = tmp_path / "scheduler.json"
    arguments = ["scheduler", *LOOPBACK, "--port", 0, "--scheduler-file", contact]
    process = stack.enter_context(python_process("dask", *arguments))
    wait_until(lambda: contact.exists() and contact.read_text().endswith("}"))
    client = distributed.Client(scheduler_file=str(contact), set_as_default=False, timeout=60)
    return process, stack.enter_context(client)


def start_worker(stack, client, folder):
    options = ["--nthreads", 1, "--no-nanny", "--local-directory", folder, *LOOPBACK]
    return stack.enter_context(python_process("dask", "worker", client.scheduler.address, *options))


def test_losing_one_worker_changes_no_plan_and_losing_all_is_an_error(
    stack, scheduler, tmp_path, uninterrupted, monkeypatch
):
    _, client = scheduler
    doomed, survivor = (start_worker(stack, client, tmp_path) for _ in range(2))
    client.wait_for_workers(2, timeout=120)
    unfinished_at_kill = []

    def kill_one(results):
        if len(results) == 2:
            doomed.kill()
            unfinished_at_kill.extend(t for tasks in client.processing().values() for t in tasks)

    out = tmp_path / "study"
    results = run(small_study(), out, scheduler=client.scheduler.address, on_progress=kill_one)

    assert unfinished_at_kill
    assert doomed.poll() is not None and psutil.pid_exists(survivor.pid)
    assert plans(results) == plans(load(out)) == uninterrupted
    assert saved_runs(out) == len(uninterrupted)

    def kill_the_last(results):
        if len(results) == 1:
            # It takes with it runs that are finished, but that the study has yet to see.
            wait_until(lambda: sum(map(len, client.has_what().values())) >= 3)
            survivor.kill()

    monkeypatch.setattr(cluster, "_NO_WORKER_SECONDS", 0.5)
    out = tmp_path / "abandoned"
    with pytest.raises(InputError, match=r"lost every worker.* finished runs are saved"):
        run(small_study(), out, scheduler=client.scheduler.address, on_progress=kill_the_last)
    assert set(load(out).runs["status"]) == {"feasible"}


def test_losing_the_scheduler_is_an_error_and_no_run_is_blamed(
    stack, scheduler, tmp_path, monkeypatch
):
    process, client = scheduler
    address, out = client.scheduler.address, tmp_path / "study"
    with monkeypatch.context() as impatient, pytest.raises(InputError, match="no worker"):
        impatient.setattr(cluster, "_NO_WORKER_SECONDS", 0.2)
        run(small_study(), out, scheduler=address)
    start_worker(stack, client, tmp_path)
    client.wait_for_workers(1, timeout=120)
    client.close()
    monkeypatch.setattr(cluster, "_CONNECT_SECONDS", 3)

    def kill_scheduler(results):
        if len(results) == 1:
            process.kill()

    with pytest.raises(InputError, match="finished runs are saved"):
        run(small_study(), out, scheduler=address, on_progress=kill_scheduler)
    assert set(load(out).runs["status"]) == {"feasible"}


def test_functions_reach_a_worker_that_lacks_their_files_and_cannot_harm_it(
    stack, scheduler, tmp_path, monkeypatch
):
    _, client = scheduler
    worker = start_worker(stack, client, tmp_path)
    folder = tmp_path / "only here"
    folder.mkdir()
    (folder / "helper.py").write_text(NEAREST)
    (folder / "mine.py").write_text(
        "import helper\ndef plan(instance): return helper.nearest(instance)"
    )
    monkeypatch.chdir(folder)

    def hide_the_files(results):
        for file in folder.glob("*.py"):
            file.unlink()

    study = Study(grid(6, seeds=range(2)), ["mine:plan", lambda instance: os._exit(7)])
    results = run(study, scheduler=client.scheduler.address, on_progress=hide_the_files)
    assert results.runs["status"].tolist() == ["feasible", "failed"] * 2
    assert "exit status 7" in results.runs["reason"][1] and worker.poll() is None
    assert_valid(results.records()[0].result)


def test_an_address_where_nothing_listens_is_an_input_error(monkeypatch):
    monkeypatch.setattr(cluster, "_CONNECT_SECONDS", 0.3)
    with socket.socket() as unheard:
        unheard.bind(("127.0.0.1", 0))
        for address in (f"tcp://127.0.0.1:{unheard.getsockname()[1]}", ""):
            with pytest.raises(InputError, match="scheduler: cannot reach"):
                run(small_study(), scheduler=address)
