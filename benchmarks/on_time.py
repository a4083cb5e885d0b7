"""Whether solves end on time, and stop when told: python -m benchmarks.on_time [--targets N]

"Late" is the time past the limit, or past the first plan if that came later. Stop is pressed once
while the first plan is being built, and once some time after it.
"""

import argparse
import threading
import time

import numpy as np

import mdtsp
from mdtsp.solvers.methods import prepare

LIMIT = 2.0
SITES = 50


def points_of(shape: str, count: int, rng: np.random.Generator) -> np.ndarray:
    points = rng.uniform(0, 100, (count, 2))
    if shape == "clusters":
        return points[np.arange(count) // 50] + rng.normal(0, 1e-3, points.shape)
    if shape == "line":
        return points * [1, 0]
    return points[rng.integers(SITES, size=count)] if shape == "duplicates" else points


def instance_of(shape: str, targets: int, vehicles: int) -> mdtsp.Instance:
    rng, document = np.random.default_rng(0), {}
    places = [{"x": x, "y": y} for x, y in points_of(shape, targets + vehicles, rng).tolist()]
    if shape == "table":
        places = [{"node": node} for node in rng.integers(SITES, size=len(places)).tolist()]
        document["distances"] = rng.integers(1, 100, (SITES, SITES)).tolist()
    extras = {"endurance": 300} if shape == "batteries" else {}
    document["targets"] = [{"id": f"t{n}", **place} for n, place in enumerate(places[:targets])]
    document["vehicles"] = [
        {"id": f"v{n}", "depot": place, "speed": 1 + n % 3 / 2, **extras}
        for n, place in enumerate(places[targets:])
    ]
    return mdtsp.Instance.from_dict(document)


def seconds_to_stop(instance: mdtsp.Instance, method: str, after: float) -> float:
    cancel, began = threading.Event(), time.perf_counter()
    timer = threading.Timer(after, cancel.set)
    timer.start()
    mdtsp.solve(instance, method, 30, threads=2, cancel=cancel)
    timer.cancel()
    return max(0.0, time.perf_counter() - began - after)


def measure(instance: mdtsp.Instance, method: str) -> str:
    prepare(method, travel=mdtsp.problem.Travel(instance))
    began = time.perf_counter()
    result = mdtsp.solve(instance, method, LIMIT, threads=2)
    seconds = time.perf_counter() - began
    first = next((point.seconds for point in result.trace if point.makespan), seconds)
    stops = (seconds_to_stop(instance, method, after) for after in (first / 2, first + 1))
    return f"{first:.2f} | {seconds - max(LIMIT, first):.2f} | {max(stops):.2f}"


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--targets", type=int, default=100_000)
    parser.add_argument("--vehicles", type=int, nargs="+", default=[1, 1000])
    parser.add_argument("--method", default="search")
    shapes = ["uniform", "clusters", "line", "duplicates", "table", "batteries"]
    parser.add_argument("--shapes", nargs="+", choices=shapes, default=shapes)
    arguments = parser.parse_args()
    print("| shape | vehicles | first plan, s | late, s | Stop, s |\n|---|--:|--:|--:|--:|")
    for shape in arguments.shapes:
        for vehicles in arguments.vehicles:
            figures = measure(instance_of(shape, arguments.targets, vehicles), arguments.method)
            print(f"| {shape} | {vehicles:,} | {figures} |", flush=True)
