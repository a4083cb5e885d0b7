"""From a map extract to a drawn plan: python -m benchmarks.roads EXTRACT

Each measurement is a fresh `mdtsp solve` on random places in Monaco, with no road network in the
cache. The solver is compiled beforehand.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from mdtsp.solvers.methods import prepare

SOUTH_WEST, NORTH_EAST = (43.725, 7.409), (43.752, 7.439)
VANS = 5


def measure(source: str, places: int, time_limit: float) -> None:
    points = np.random.default_rng(1).uniform(SOUTH_WEST, NORTH_EAST, (places - 1, 2))
    rows = [f"t{number},{lat:.6f},{lon:.6f}" for number, (lat, lon) in enumerate(points)]
    with tempfile.TemporaryDirectory() as folder:
        table, plan = Path(folder, "places.csv"), Path(folder, "plan.html")
        table.write_text("\n".join(["id,lat,lon", "Yard,43.7311,7.4197", *rows]))
        flags = f"--depot Yard --vehicles {VANS} --time-limit {time_limit}".split()
        command = [sys.executable, "-m", "mdtsp", "solve", table, "--roads", source, *flags]
        began = time.perf_counter()
        with subprocess.Popen(
            [*command, "-o", plan],
            env=os.environ | {"MDTSP_ROADS_CACHE": folder},
            stdout=subprocess.DEVNULL,
            stderr=subprocess.PIPE,
            text=True,
        ) as process:
            said = {line: time.perf_counter() - began for line in process.stderr}
            _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - began
        if status or any("straight lines" in line for line in said):
            sys.exit("".join(said))
        ready = next(when for line, when in said.items() if line.startswith("Read "))
        print(
            f"| {places:,} | {ready:.1f} | {seconds:.1f} | {usage.ru_maxrss / 1024:.0f} |",
            flush=True,
        )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("source", help="monaco.osm.pbf, or the address of a server that has it")
    parser.add_argument("--places", type=int, nargs="+", default=[500, 3_000])
    parser.add_argument("--time-limit", type=float, default=10)
    arguments = parser.parse_args()
    prepare("auto")
    print("| places | until the tables are ready, s | command, s | peak MiB |\n|--:|--:|--:|--:|")
    for count in arguments.places:
        measure(arguments.source, count, arguments.time_limit)
