"""Real worker processes. They warm no method up, so each test pays only for what it uses."""

import subprocess
import sys
import time

import psutil
import pytest

import mdtsp
from mdtsp.dashboard.jobs import Pool, Task, Work, assignment
from mdtsp.dashboard.jobs import pool as pool_module
from mdtsp.dashboard.limits import Limits
from tests.processes.support import hanging_at
from tests.study.support import has_ended

PATIENCE = 600  # seconds; the first solve on a computer compiles
ENDLESS = Task(mdtsp.generate(targets=200, seed=1), "search", {"time_limit": 500, "threads": 1})


def quick(seed=0):
    return Task(mdtsp.generate(targets=8, seed=seed), "search", {"iterations": 200, "threads": 1})


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


@pytest.fixture(scope="module")
def pool():
    pool = Pool(Limits(workers=2, max_targets=300), warm_methods=())
    yield pool
    pool.close()


def test_ten_visitors_each_get_the_result_of_their_own_instance(pool):
    jobs = [pool.submit(f"visitor {seed}", [quick(seed)]) for seed in range(10)]
    for seed, job in enumerate(jobs):
        assert job.wait(PATIENCE)
        task, result = quick(seed), job.outcomes[0].result
        assert result.instance == task.instance
        assert result.routes == mdtsp.solve(task.instance, task.method, **task.options).routes


def test_stop_keeps_the_plan_and_skips_what_was_waiting(pool):
    job = pool.submit("a", [ENDLESS, ENDLESS])
    wait_until(lambda: job.outcomes[0].result)
    job.stop()
    assert job.wait(PATIENCE)
    assert [outcome.state for outcome in job.outcomes] == ["done", "skipped"]
    assert job.outcomes[0].result.stopped_by == "cancelled"
    assert job.outcomes[0].result.status == "feasible"


def test_a_refusal_and_a_failing_listener_leave_the_rest_of_the_job_alone(pool):
    heard = []

    def listen(index, outcome):
        heard.append((index, outcome.state))
        raise RuntimeError("a fault in a page")

    job = pool.submit("a", [Task(quick().instance, "search", {"seed": -1}), quick()], listen)
    assert job.wait(PATIENCE)
    assert heard == [(0, "refused"), (1, "done")]
    assert job.outcomes[0].error.startswith("seed:")


class Counting(Work):
    """Work that is no solve: it counts until it is stopped."""

    name, time_limit = "counting", PATIENCE

    def perform(self, report, cancel):
        count = 0
        while not cancel.wait(0.01):
            count += 1
            report(lambda count=count: {"so far": count})
        return {"in all": count}


def test_other_work_than_solving_reports_progress_and_can_be_stopped(pool):
    job = pool.submit("a", [Counting()])
    wait_until(lambda: job.outcomes[0].result)
    so_far = job.outcomes[0].result["so far"]
    job.stop()
    assert job.wait(PATIENCE)
    assert job.outcomes[0].state == "done"
    assert job.outcomes[0].result["in all"] >= so_far > 0


def test_a_dead_worker_harms_only_its_own_job_and_is_replaced(pool):
    victim, bystander = pool.submit("a", [ENDLESS]), pool.submit("b", [ENDLESS])
    wait_until(lambda: victim.outcomes[0].result and bystander.outcomes[0].result)
    psutil.Process(*pool.worker_pids(victim)).kill()
    assert victim.wait(PATIENCE)
    assert victim.outcomes[0].state == "failed"
    assert victim.outcomes[0].result.routes

    again = pool.submit("a", [quick()])
    assert again.wait(PATIENCE)
    assert again.outcomes[0].state == "done"
    assert bystander.outcomes[0].state == "running"
    pool.stop_jobs_of("b")
    assert bystander.wait(PATIENCE)


@pytest.mark.parametrize(
    ("grace", "value", "state"),
    [("_STOP_GRACE_SECONDS", 0.1, "done"), ("_OVERRUN_SECONDS", -500, "failed")],
)
def test_a_worker_that_hangs_is_ended_and_its_plan_kept(pool, monkeypatch, grace, value, state):
    job = pool.submit("a", [ENDLESS])
    wait_until(lambda: job.outcomes[0].result)
    worker = psutil.Process(*pool.worker_pids(job))
    worker.suspend()
    monkeypatch.setattr(assignment, grace, value)
    if state == "done":
        job.stop()
    assert job.wait(PATIENCE)
    assert job.outcomes[0].state == state
    assert job.outcomes[0].result.routes
    assert has_ended(worker)


@pytest.mark.parametrize(
    ("tasks", "message"),
    [
        ([Task(mdtsp.generate(targets=301))], "301 targets, and this server allows 300"),
        ([Task(quick().instance, "auto", {"time_limit": 601})], "allows 600 s"),
        ([quick()] * 5_001, "allows 5,000"),
    ],
)
def test_the_hosts_limits_on_size_and_time(pool, tasks, message):
    with pytest.raises(mdtsp.InputError, match=message):
        pool.submit("a", tasks)


def test_the_hosts_limits_on_the_number_of_jobs():
    idle = Pool(Limits(workers=0, max_jobs=2, max_jobs_per_visitor=1))
    first = idle.submit("a", [quick()])
    with pytest.raises(mdtsp.InputError, match="as many jobs"):
        idle.submit("a", [quick()])
    assert idle.jobs_ahead(idle.submit("b", [quick()])) == 1
    with pytest.raises(mdtsp.InputError, match="queue is full"):
        idle.submit("c", [quick()])
    first.stop()
    assert idle.jobs_ahead(idle.submit("c", [quick()])) == 1
    idle.close()


def test_jobs_fail_with_a_reason_when_no_worker_can_start(monkeypatch, tmp_path):
    monkeypatch.setattr(sys, "executable", str(tmp_path / "missing"))
    monkeypatch.setattr(pool_module, "_RESTART_SECONDS", 0.01)
    broken = Pool(Limits(workers=1))
    job = broken.submit("a", [quick()])
    assert job.wait(PATIENCE)
    broken.close()
    assert "cannot start" in job.outcomes[0].error


def test_no_worker_outlives_a_server_that_is_killed():
    program = (
        "import time; from mdtsp.dashboard.jobs import Pool\n"
        "from mdtsp.dashboard.limits import Limits\n"
        "pool = Pool(Limits(workers=1), ())\n"
        "while not pool.is_warm: time.sleep(0.02)\n"
        "print(*pool.worker_pids(), flush=True); time.sleep(600)"
    )
    with subprocess.Popen([sys.executable, "-c", program], stdout=subprocess.PIPE) as server:
        worker = psutil.Process(int(server.stdout.readline()))
        server.kill()
    wait_until(lambda: has_ended(worker))


def test_limits_come_from_the_environment():
    assert Limits.from_environment({"MDTSP_MAX_SECONDS": " 30 "}) == Limits(max_seconds=30)
    for bad in ("0", "-1", "1.5", "many"):
        with pytest.raises(mdtsp.InputError, match="MDTSP_WORKERS"):
            Limits.from_environment({"MDTSP_WORKERS": bad})


def test_workers_that_hang_are_reported_even_after_a_good_start_and_the_pool_recovers(
    monkeypatch, tmp_path
):
    monkeypatch.setattr(pool_module, "_RESTART_SECONDS", 0.01)
    own = Pool(Limits(workers=1), ())
    try:
        wait_until(lambda: own.is_warm)
        with monkeypatch.context() as broken:
            broken.syspath_prepend(hanging_at("numpy", tmp_path))
            broken.setenv("MDTSP_STALL_SECONDS", "1")
            psutil.Process(*own.worker_pids()).kill()
            wait_until(lambda: not own.is_warm)
            job = own.submit("a", [quick()])
            assert job.wait(PATIENCE)
            assert "cannot start" in job.outcomes[0].error
            assert own.fault == job.outcomes[0].error
        wait_until(lambda: own.is_warm)
        assert own.fault is None
    finally:
        own.close()
