"""`search` on the test sets of the learned solvers: python -m benchmarks.learned_sets"""

import numpy as np

import mdtsp

SECONDS = 0.5
# By nodes and vehicles: the best mean, of HGA or LKH-3, that the authors of DPN report.
PUBLISHED = {(100, 5): 2.1893, (100, 7): 1.9963, (200, 10): 1.9817}


def instances(nodes: int, vehicles: int) -> list[mdtsp.Instance]:
    """The first point is the depot."""
    drawn = np.random.RandomState(3333).uniform(size=(100, nodes, 2)).tolist()
    return [
        mdtsp.Instance.from_dict(
            {
                "vehicles": [{"id": f"v{n}", "depot": {"x": x, "y": y}} for n in range(vehicles)],
                "targets": [{"id": f"t{n}", "x": p[0], "y": p[1]} for n, p in enumerate(targets)],
            }
        )
        for (x, y), *targets in drawn
    ]


if __name__ == "__main__":
    print("| nodes | vehicles | `search` | best published |\n|--:|--:|--:|--:|")
    for size, published in PUBLISHED.items():
        plans = [mdtsp.solve(each, "search", SECONDS, threads=2) for each in instances(*size)]
        mean = np.mean([plan.makespan for plan in plans])
        print(f"| {size[0]} | {size[1]} | {mean:.5f} | {published} |", flush=True)
