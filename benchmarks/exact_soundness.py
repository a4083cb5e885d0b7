"""`exact` against brute force and against `milp`: python -m benchmarks.exact_soundness

Each instance mixes the plain fields, and with --travel and --shifts those too. It is solved by
`exact`, and again by each part of the prover alone, so that nothing can hide a wrong pruning.
"""

import math
import sys
from collections import Counter

import typer

import mdtsp
from mdtsp.problem import Travel
from tests.exact.proving import bounded, prove_by_subsets, prove_by_tree
from tests.oracle import assert_valid, brute_force, mixed_document

_TOLERANCE = 2e-6  # both sides call a plan optimal within 1e-6


def main(
    tiny: int = 5_000,
    medium: int = 200,
    first_seed: int = 0,
    time_limit: float = 60,
    travel: bool = False,
    shifts: bool = False,
) -> None:
    tally: Counter[str] = Counter()
    for seed in range(first_seed, first_seed + tiny):
        document = mixed_document(seed, travel, shifts, targets=seed % (6 if shifts else 7))
        optimum, instance = brute_force(document), mdtsp.Instance.from_dict(document)
        results = proofs(instance, time_limit) | each_alone(instance)
        judge(results, (math.inf, math.inf) if optimum is None else (optimum,) * 2, tally, "tiny")
    for seed in range(first_seed, first_seed + medium):
        instance = mdtsp.Instance.from_dict(
            mixed_document(seed, travel, shifts=False, targets=12 + seed % 14)
        )
        if Travel(instance).has_no_way:
            continue  # which milp refuses
        second = mdtsp.solve(instance, "milp", time_limit, threads=1)
        tally[f"medium, milp: {second.status}"] += 1
        judge(proofs(instance, time_limit), bracket(second), tally, "medium")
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


def proofs(instance: mdtsp.Instance, time_limit: float) -> dict[str, mdtsp.Result]:
    return {
        "exact": mdtsp.solve(instance, "exact", time_limit, threads=1),
        "the tree": prove_by_tree(instance, threads=2, time_limit=time_limit),
    }


def each_alone(instance: mdtsp.Instance) -> dict[str, mdtsp.Result]:
    return {
        "search": mdtsp.solve(instance, "search", iterations=10_000, threads=1),
        "subsets": prove_by_subsets(instance),
        "workload": bounded(instance).result("finished"),
    }


def judge(
    results: dict[str, mdtsp.Result], truth: tuple[float, float], tally: Counter[str], size: str
) -> None:
    for way, result in results.items():
        if result.routes:
            assert_valid(result)
        (lower, upper), name = bracket(result), result.instance.name
        tally[f"{size}, {way}: {result.status}"] += 1
        if max(lower, truth[0]) > min(upper, truth[1]) * (1 + _TOLERANCE) + 1e-9:
            tally["DISAGREEMENT"] += 1
            print(f"{size} {name}, {way}: {lower} to {upper}, against {truth}", flush=True)
        elif way == "search" and upper > truth[1] * (1 + _TOLERANCE) + 1e-9:
            tally[f"{size}, search: missed the optimum"] += 1
            print(f"{size} {name}, search: {upper}, against {truth[1]}", flush=True)
        elif way == "exact" and result.stopped_by != "proof":
            print(f"{size} {name}, {way}: not settled, {result}", flush=True)


if __name__ == "__main__":
    typer.run(main)
