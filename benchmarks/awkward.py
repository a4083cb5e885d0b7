"""`search` on awkward kinds of instance, against independent answers: python -m benchmarks.awkward

Each kind is drawn afresh for each seed. `--files FOLDER` runs the saved instances instead.
"""

import argparse
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy.optimize import linear_sum_assignment

import mdtsp
from mdtsp import Instance

HUGE = 1e9
SPEEDS = (1, 1.5, 2)


def on_matrix(matrix, speeds=(1,)) -> Instance:
    """The last nodes are the depots."""
    count = len(matrix) - len(speeds)
    vehicles = [
        {"id": f"v{number}", "depot": {"node": count + number}, "speed": speed}
        for number, speed in enumerate(speeds)
    ]
    targets = [{"id": f"t{node}", "node": node} for node in range(count)]
    rows = [[None if np.isinf(entry) else entry for entry in row] for row in matrix.tolist()]
    return Instance.from_dict({"vehicles": vehicles, "targets": targets, "distances": rows})


def random_matrix(seed: int, targets: int, speeds=(1,)) -> Instance:
    nodes = targets + len(speeds)
    return on_matrix(np.random.default_rng(seed).integers(1, 1000, (nodes, nodes)), speeds)


def hidden_tour(seed: int, targets: int = 200, forbidden: float = HUGE) -> Instance:
    """One tour's legs and three more from each node. All others are forbidden."""
    rng, nodes = np.random.default_rng(seed), targets + 1
    matrix, tour = np.full((nodes, nodes), forbidden), rng.permutation(nodes)
    for ends in (np.roll(tour, -1), *rng.integers(nodes, size=(3, nodes))):
        matrix[tour, ends] = rng.integers(10, 100, nodes)
    np.fill_diagonal(matrix, 0)
    return on_matrix(matrix)


def dead_end(seed: int, targets: int = 300, huge: float | None = HUGE) -> Instance:
    """Points in a plane, but the first has only two neighbours; or, with no `huge`, all."""
    points = np.random.default_rng(seed).uniform(0, 100, (targets + len(SPEEDS), 2))
    matrix = np.linalg.norm(points[:, None] - points, axis=2)
    if huge is not None:
        barred = np.argsort(matrix[0])[3:]
        matrix[0, barred] = matrix[barred, 0] = huge
    return on_matrix(matrix, SPEEDS)


def packing(seed: int, targets: int = 10) -> Instance:
    """Service that dwarfs travel, for vehicles of very different speeds."""
    rng = np.random.default_rng(seed)
    document = mdtsp.generate(targets, [1000, 1, 0.001], grid=3, seed=seed).to_dict()
    services = rng.integers(0, 2, targets) if seed % 2 else rng.integers(0, 10, targets)
    for target, service in zip(document["targets"], services.tolist(), strict=True):
        target["service_time"] = 1e6 * service
    return Instance.from_dict(document)


def with_outliers(seed: int) -> Instance:
    """Two more vehicles: one for a far-off target with a huge service time, and one that crawls."""
    document = mdtsp.generate(300, SPEEDS, seed=seed).to_dict()
    document["targets"].append({"id": "far", "x": HUGE, "y": 0, "service_time": HUGE})
    document["vehicles"] += [
        {"id": "far", "depot": {"x": HUGE, "y": 1}, "service_factor": 1 / HUGE},
        {"id": "slow", "depot": {"x": 0, "y": 0}, "speed": 1 / HUGE},
    ]
    return Instance.from_dict(document)


def without_outliers(instance: Instance) -> float:
    plain = replace(instance, vehicles=instance.vehicles[:-2], targets=instance.targets[:-1])
    return mdtsp.solve(plain, "search", 3, threads=2).makespan


def optimum(instance: Instance) -> float:
    result = mdtsp.solve(instance, "exact", time_limit=120)
    return result.lower_bound


def assignment_bound(instance: Instance) -> float:
    matrix = np.array(instance.distances, dtype=float)
    np.fill_diagonal(matrix, np.inf)
    return float(matrix[linear_sum_assignment(matrix)].sum())


class Kind(NamedTuple):
    make: Callable[[int], Instance]
    seconds: float
    reference: Callable[[Instance], float]
    reference_name: str


def without_huge_entries(instance: Instance) -> float:
    """The search's own plan, once the largest entries are merely long."""
    document = instance.to_dict()
    matrix = np.array(document["distances"])
    document["distances"] = matrix.clip(max=matrix[matrix < HUGE].max()).tolist()
    return mdtsp.solve(Instance.from_dict(document), "search", 10, threads=2).makespan


KINDS = {
    "dead_end_300": Kind(dead_end, 10, without_huge_entries, "a plan without the huge entries"),
    "outliers_300": Kind(with_outliers, 3, without_outliers, "a plan without the outliers"),
    "random_matrix_30": Kind(lambda seed: random_matrix(seed, 30, SPEEDS), 1, optimum, "optimum"),
    "service_dwarfs_travel_10": Kind(packing, 1, optimum, "optimum"),
    "random_matrix_200": Kind(
        lambda seed: random_matrix(seed, 200), 10, assignment_bound, "assignment bound"
    ),
    "hidden_tour_200": Kind(hidden_tour, 10, assignment_bound, "assignment bound"),
}


def main(seeds: list[int], folder: Path | None) -> None:
    print("| kind | seconds | reference | gap for each instance |\n|---|--:|---|---|")
    for name, kind in KINDS.items():
        if folder and not (folder / f"{name}.json").exists():
            continue
        gaps = []
        for instance in [mdtsp.read(folder / f"{name}.json")] if folder else map(kind.make, seeds):
            makespan = mdtsp.solve(instance, "search", kind.seconds, threads=2).makespan
            gaps.append(f"{makespan / kind.reference(instance) - 1:.4%} ({makespan:.8g})")
        print(
            f"| {name} | {kind.seconds} | {kind.reference_name} | {', '.join(gaps)} |", flush=True
        )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, nargs="+", default=[101, 102, 103])
    parser.add_argument("--files", type=Path)
    arguments = parser.parse_args()
    main(arguments.seeds, arguments.files)
