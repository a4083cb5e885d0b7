"""Small studies, and ways to watch one that runs in another process."""

import csv
import subprocess
import sys
import time
from contextlib import contextmanager

import psutil

from mdtsp.study import Study, grid
from mdtsp.study.record import perform
from mdtsp.study.running import complete

PAPER_METHODS = ("three-stage", "lp-rounding")
# The same study as `small_study()`.
FLAGS = ["--targets", "9", "--pinned", "0,0.3", "--instances", "5", "--seeds", "2"]
FLAGS += ["--methods", "three-stage", "--time-limit", "60"]
NEAREST = '''\
from math import hypot

def nearest(instance):
    """The vehicles take turns to go to the nearest target that they may visit."""
    routes = {vehicle.id: [] for vehicle in instance.vehicles}
    at, left = {vehicle.id: vehicle.depot for vehicle in instance.vehicles}, list(instance.targets)
    while left:
        for name, here in at.items():
            if own := [t for t in left if t.vehicles is None or name in t.vehicles]:
                best = min(own, key=lambda t: hypot(t.position.x - here.x, t.position.y - here.y))
                left.remove(best)
                routes[name].append(best.id)
                at[name] = best.position
    return routes
'''


def small_study():
    instances = grid(targets=9, pinned=[0, 0.3], seeds=range(5))
    return Study(instances, ["three-stage"], range(2), time_limit=60)


def run_here(study, out=None, performed=None, **options):
    """Run in this process, noting each run's key in `performed`."""

    def execute(tasks):
        for task in tasks:
            if performed is not None:
                performed.append(task.key)
            yield perform(task)

    return complete(study, out, execute, **options)


def plans(results):
    return {record.key: record.result.routes for record in results.records()}


def csv_rows(path):
    with path.open(newline="", encoding="utf-8-sig") as file:
        return list(csv.DictReader(file))


def saved_runs(folder):
    journal = folder / "study.jsonl"
    return journal.read_bytes().count(b"\n") - 1 if journal.exists() else 0


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def wait_until(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.005)


@contextmanager
def python_process(*arguments, **options):
    with subprocess.Popen([sys.executable, "-m", *map(str, arguments)], **options) as process:
        try:
            yield process
        finally:
            process.kill()
