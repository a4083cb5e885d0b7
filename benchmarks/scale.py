"""Time and memory against size, and start-up time: python -m benchmarks.scale [--start-up]

Each measurement is a fresh `mdtsp solve`, from reading the file to writing the result.
"""

import argparse
import json
import math
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import mdtsp

GRID = 200.0
TOUR_CONSTANT = 0.7124  # the shortest tour of n uniform points tends to this × √(n × area)
FLEET_SIZES = {500: 5, 5_000: 20, 50_000: 50}


def solve_afresh(
    instance: mdtsp.Instance, flags: str, **environment: str
) -> tuple[dict, float, float]:
    """The result, the wall seconds, and the peak MiB."""
    with tempfile.TemporaryDirectory() as folder:
        source, saved = Path(folder, "instance.json"), Path(folder, "result.json")
        source.write_text(json.dumps(instance.to_dict()))
        command = [sys.executable, "-m", "mdtsp", "solve", source, "-o", saved, *flags.split()]
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        began = time.perf_counter()
        with subprocess.Popen(command, env=os.environ | environment, **quiet) as process:
            usage = os.wait4(process.pid, 0)[2]
        return json.loads(saved.read_text()), time.perf_counter() - began, usage.ru_maxrss / 1024


def measure_sizes(method: str, time_limit: float) -> None:
    print("| targets | vehicles | solve, s | command, s | peak MiB | over estimate | gap |")
    print("|--:|--:|--:|--:|--:|--:|--:|")
    for targets, vehicles in FLEET_SIZES.items():
        speeds = [(1, 1.5, 2)[number % 3] for number in range(vehicles)]
        instance = mdtsp.generate(targets, speeds, seed=2, grid=GRID)
        flags = f"--method {method} --time-limit {time_limit} --threads 2"
        result, seconds, memory = solve_afresh(instance, flags)
        estimate = TOUR_CONSTANT * math.sqrt(targets) * GRID / sum(speeds)
        gap = "none" if result["gap"] is None else f"{result['gap']:.1%}"
        print(
            f"| {targets:,} | {vehicles} | {result['seconds']:.1f} | {seconds:.1f} | {memory:.0f} "
            f"| {result['makespan'] / estimate - 1:.1%} | {gap} |",
            flush=True,
        )


def measure_start_up(method: str) -> None:
    with tempfile.TemporaryDirectory() as cache:
        for occasion in ("first ever", "again", "again"):
            flags = f"--method {method} --time-limit 0.2"
            result, seconds, _ = solve_afresh(mdtsp.generate(), flags, NUMBA_CACHE_DIR=cache)
            print(f"{method}, {occasion}: {seconds - result['seconds']:.2f} s outside the solve")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--method", default="search")
    parser.add_argument("--time-limit", type=float, default=30)
    parser.add_argument("--start-up", action="store_true")
    arguments = parser.parse_args()
    if arguments.start_up:
        measure_start_up(arguments.method)
    else:
        measure_sizes(arguments.method, arguments.time_limit)
