"""`fewest_vehicles` against brute force, and at scale: python -m benchmarks.fleet_size --help"""

import math
import random
import time
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from unittest.mock import patch

import typer

import mdtsp
from benchmarks.exact_small import awkward_instance
from mdtsp.solvers.fleet_size import few_targets, proving
from tests.fleet_size import every_subset
from tests.fleet_size.test_against_brute_force import assert_bounds_hold
from tests.oracle import assert_valid

commands = typer.Typer(add_completion=False, pretty_exceptions_enable=False)


@commands.command()
def small(count: int = 200, first_seed: int = 0, threads: int = 2) -> None:
    """Each deadline is answered twice: as usual, and by the means for larger instances alone."""
    tally: Counter[str] = Counter()
    for seed in range(first_seed, first_seed + count):
        document = every_subset.mixed_fleet(seed)
        optima = every_subset.optimum_by_fleet(document)
        assert_bounds_hold(document, optima)
        for deadline in every_subset.telling_deadlines(optima):
            for means, most_targets in ("usual", few_targets._MOST_TARGETS), ("general", 0):
                try:
                    with patch.object(few_targets, "_MOST_TARGETS", most_targets):
                        answer = every_subset.assert_agrees(
                            document, optima, deadline, threads=threads
                        )
                except AssertionError as fault:
                    tally["wrong or unproved"] += 1
                    print(f"seed {seed}, deadline {deadline!r}, {means}: {fault!r}", flush=True)
                else:
                    tally[f"{means}, count {answer.count}"] += 1
    print(*(f"{kind}: {number}" for kind, number in sorted(tally.items())), sep="\n")
    print(f"{tally.total() - tally['wrong or unproved']} of {tally.total()} answers agree")
    raise typer.Exit(tally["wrong or unproved"] > 0)


@commands.command()
def medium(count: int = 100, first_seed: int = 0, time_limit: float = 1, threads: int = 2) -> None:
    """The means for larger instances, against the optimum over sets, on up to 10 vehicles."""
    proved = 0
    for seed in range(first_seed, first_seed + count):
        instance = awkward_instance(seed)
        optima = mdtsp.fewest_vehicles(instance, 1e15, 60, threads=threads).sizes
        assert all(size.is_proved for size in optima)
        deadline = random.Random(seed).choice([size.makespan or 1.0 for size in optima])
        fewest = next(
            (n for n, size, *_ in optima if size is not None and size <= deadline * (1 + 1e-10)),
            len(optima) + 1,
        )
        with (
            patch.object(few_targets, "_MOST_TARGETS", 0),
            patch.object(proving, "_FEWEST_SCREENED", 0),
        ):
            answer = mdtsp.fewest_vehicles(instance, deadline, time_limit, threads=threads)
        assert answer.least_possible <= fewest <= (answer.count or math.inf), seed
        for size, optimum in zip(answer.sizes, optima, strict=True):
            assert size.lower_bound <= optimum.lower_bound * (1 + 1e-9), seed
        proved += answer.is_proved
    print(f"No claim of {count} is wrong, and {proved} are proved within {time_limit:g} s")


@commands.command()
def large(time_limit: float = 10, threads: int = 2, seed: int = 0, only: str = "") -> None:
    """200 targets and 20 vehicles. `only` picks the fleets whose names hold that text."""
    print("| fleet | deadline | count | least possible | makespan | one fewer | its bound | s |")
    print("|---|--:|--:|--:|--:|--:|--:|--:|")
    for name, instance, deadline in _large_cases():
        if only not in name:
            continue
        mdtsp.fewest_vehicles(instance, deadline, 0.01)  # loads the compiled code
        began = time.perf_counter()
        answer = mdtsp.fewest_vehicles(instance, deadline, time_limit, seed, threads)
        seconds = time.perf_counter() - began
        assert_valid(answer.result)
        fewer = answer.sizes[(answer.count or 0) - 2]
        times = (answer.result.makespan, fewer.makespan, fewer.lower_bound)
        figures = " | ".join("" if each is None else f"{each:.1f}" for each in times)
        counts = f"{answer.count} | {answer.least_possible}"
        print(f"| {name} | {deadline} | {counts} | {figures} | {seconds:.1f} |", flush=True)


def _large_cases() -> Iterator[tuple[str, mdtsp.Instance, float]]:
    equal, mixed = [1.0] * 20, [1, 1.5, 2, 1.25] * 5
    yield "identical, one depot", mdtsp.generate(200, equal, seed=1, shared_depot=20), 600
    yield "four speeds, one depot", mdtsp.generate(200, mixed, seed=2, shared_depot=20), 260
    yield "one speed, 20 depots", mdtsp.generate(200, equal, seed=3), 260
    yield "four speeds, 20 depots", mdtsp.generate(200, mixed, seed=4), 170
    yield "clustered, 3% pinned", mdtsp.generate(200, mixed, 0.03, 5, layout="clustered"), 200
    plain = mdtsp.generate(200, mixed, seed=6)
    served = tuple(target._replace(service_time=5.0) for target in plain.targets)
    shifts = tuple(
        vehicle._replace(endurance=120.0, turnaround=10.0, start_time=15.0 * (number % 3))
        for number, vehicle in enumerate(plain.vehicles)
    )
    yield "service times", replace(plain, targets=served), 240
    yield "batteries and shifts", replace(plain, targets=served, vehicles=shifts), 300


if __name__ == "__main__":
    commands()
