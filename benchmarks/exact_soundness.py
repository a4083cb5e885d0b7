"""`exact` against brute force and against `milp`: python -m benchmarks.exact_soundness

Each instance mixes every field. It is solved by `exact`, and again by the prover alone from a
poor plan, so that the search cannot hide a wrong pruning.
"""

import math
import sys
from collections import Counter

import typer

import mdtsp
from tests.exact.proving import prove
from tests.oracle import assert_valid, brute_force, random_document

_TOLERANCE = 2e-6  # both sides call a plan optimal within 1e-6


def main(tiny: int = 5_000, medium: int = 200, first_seed: int = 0, time_limit: float = 60) -> None:
    tally: Counter[str] = Counter()
    for seed in range(first_seed, first_seed + tiny):
        document = random_document(seed)
        optimum = brute_force(document)
        optimum = math.inf if optimum is None else optimum
        judge(mdtsp.Instance.from_dict(document), (optimum, optimum), time_limit, tally, "tiny")
    for seed in range(first_seed, first_seed + medium):
        instance = mdtsp.Instance.from_dict(random_document(seed, targets=12 + seed % 14))
        second = mdtsp.solve(instance, "milp", time_limit, threads=1)
        tally[f"medium, milp: {second.status}"] += 1
        judge(instance, bracket(second), time_limit, tally, "medium")
        if (done := seed + 1 - first_seed) % 10 == 0:
            print(f"{done} of {medium} checked against milp", file=sys.stderr)
    for outcome, count in sorted(tally.items()):
        print(f"{outcome}: {count}")
    print(f"disagreements: {tally['DISAGREEMENT']}")
    raise typer.Exit(bool(tally["DISAGREEMENT"]))


def bracket(result: mdtsp.Result) -> tuple[float, float]:
    """Where a result says that the optimum lies; infinite for no plan."""
    upper = math.inf if result.makespan is None else result.makespan
    return (math.inf if result.status == "infeasible" else result.lower_bound or 0.0), upper


def judge(
    instance: mdtsp.Instance,
    truth: tuple[float, float],
    time_limit: float,
    tally: Counter[str],
    size: str,
) -> None:
    results = {
        "exact": mdtsp.solve(instance, "exact", time_limit, threads=1),
        "from a poor plan": prove(instance, threads=2, time_limit=time_limit),
    }
    for way, result in results.items():
        if result.routes:
            assert_valid(result)
        lower, upper = bracket(result)
        tally[f"{size}, {way}: {result.status}"] += 1
        if max(lower, truth[0]) > min(upper, truth[1]) * (1 + _TOLERANCE) + 1e-9:
            tally["DISAGREEMENT"] += 1
            print(f"{size} {instance.name}, {way}: {lower} to {upper}, against {truth}", flush=True)
        elif result.stopped_by != "proof":
            print(f"{size} {instance.name}, {way}: not settled, {result}", flush=True)


if __name__ == "__main__":
    typer.run(main)
