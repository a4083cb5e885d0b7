"""Running another solver on a study's task, under our clock and our check of its plans."""

import json
import os
import subprocess
import tempfile
import threading
import time
from contextlib import ExitStack
from pathlib import Path

import numpy as np

from mdtsp.problem import InputError, Plan, Result, Travel
from mdtsp.problem.evidence import TracePoint
from mdtsp.problem.immutable import FrozenDict
from mdtsp.problem.plan import as_plan, plan_fault, route_times
from mdtsp.problem.routes import routes_of
from mdtsp.solvers.refusals import refuse_fields, refuse_no_way
from mdtsp.study.design import Task
from mdtsp.study.local import ONE_THREAD_EACH
from mdtsp.study.record import Record

PEERS = {name: Path(__file__).parent / "peers" / f"run_{name}.py" for name in ("ortools", "pyvrp")}
_LACKING = ("max_time", "profile", "start_time", "service_factor", "max_targets")
_GRACE_SECONDS = 0.05  # for a plan found at the last moment to arrive
_MOST_STOPS = 10_000  # the peers need a matrix for each speed


def perform_peer(task: Task, python: str) -> Record:
    """Run a copy for each thread, and keep the best plan that arrives in time.

    The clock starts once every copy has imported its solver and loaded the distances.
    """
    travel, seconds = Travel(task.case.instance), task.options["time_limit"]
    try:
        refuse_fields(travel, task.method, _LACKING + ("endurance",) * (task.method == "pyvrp"))
        refuse_no_way(travel, task.method)
    except InputError as refusal:
        return Record(task.key, reason=str(refusal))
    if len(travel.positions) > _MOST_STOPS:
        return Record(task.key, reason=f"The peers' matrices are limited to {_MOST_STOPS:,} stops.")
    with tempfile.TemporaryDirectory() as folder, ExitStack() as stack:
        problem = Path(folder, "problem.npz")
        arrays = {"pace": travel.pace, "service": travel.service, "allowed": travel.allowed()}
        arrays |= {"endurance": travel.endurance, "turnaround": travel.turnaround}
        np.savez(problem, distances=travel.network(0).table(), **arrays)
        command = [python, PEERS[task.method], problem, str(seconds), str(task.seed)]
        copies, logs = [], {}
        for copy in range(task.options["threads"]):
            log = Path(folder, f"{copy}.log")
            process = subprocess.Popen(
                [*command, str(copy)],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=stack.enter_context(log.open("w")),
                env={**os.environ, **ONE_THREAD_EACH},
                start_new_session=True,
            )
            copies.append(stack.enter_context(process))
            logs[process] = log
            stack.callback(process.kill)
        crashed = [copy for copy in copies if copy.stdout.readline().strip() != b"ready"]
        answers, taken = ([], 0.0) if crashed else _race(copies, seconds)
        # A copy that crashed has left its starting plan, which says nothing about the peer.
        crashed += [copy for copy in copies if copy.poll() not in (None, 0)]
        if crashed:
            last_words = logs[crashed[0]].read_text(errors="replace").strip().rpartition("\n")[2]
            return Record(task.key, reason=f"{task.method} crashed: {last_words}")
    return judged(task, travel, [(at, as_plan(json.loads(line))) for at, line in answers], taken)


def _race(
    copies: list[subprocess.Popen], seconds: float
) -> tuple[list[tuple[float, bytes]], float]:
    """The lines that the copies print within the time, each with the time of its arrival."""
    answers = []

    def listen(copy: subprocess.Popen) -> None:
        copy.stdin.write(b"go\n")
        copy.stdin.flush()
        # The stream is read through a descriptor of its own, so that it can be closed meanwhile.
        with open(os.dup(copy.stdout.fileno()), "rb") as lines:
            for line in lines:
                if line.endswith(b"\n"):
                    answers.append((time.perf_counter() - began, line))
        copy.wait()

    listeners = [threading.Thread(target=listen, args=[copy], daemon=True) for copy in copies]
    began = time.perf_counter()
    for listener in listeners:
        listener.start()
    for listener in listeners:
        listener.join(max(0.0, began + seconds + _GRACE_SECONDS - time.perf_counter()))
    return sorted(answers), time.perf_counter() - began


def judged(task: Task, travel: Travel, plans: list[tuple[float, Plan]], seconds: float) -> Record:
    best, trace = None, []
    for arrival, plan in plans:
        if fault := plan_fault(travel, plan):
            return Record(task.key, reason=f"{task.method} gave an invalid plan: {fault}.")
        makespan = max(route_times(travel, plan))
        if not trace or makespan < trace[-1].makespan:
            best = plan
            trace.append(TracePoint(arrival, makespan, None))
    if best is None:
        return Record(task.key, reason=f"{task.method} gave no plan in time.")
    result = Result(
        instance=travel.instance,
        method=task.method,
        seed=task.seed,
        status="feasible",
        stopped_by="time_limit" if seconds >= task.options["time_limit"] else "finished",
        routes=routes_of(travel, best),
        lower_bound=None,
        seconds=seconds,
        trace=tuple(trace),
        options=FrozenDict(task.options),
    )
    return Record(task.key, result)
