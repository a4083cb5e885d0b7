"""Plans in sorties: python -m benchmarks.sorties FOLDER, or --large

For each instance in the folder: `auto` beside our best plan with no battery limit, cut into sorties
at the best places. With --large: 5,000 targets, and 20 vehicles of about ten sorties each.
"""

from dataclasses import replace
from pathlib import Path
from statistics import mean
from typing import Annotated

import typer

import mdtsp
from benchmarks.scale import solve_afresh
from mdtsp.problem import Travel
from mdtsp.problem.plan import as_plan, plan_fault, route_times
from mdtsp.problem.routes import plan_of
from mdtsp.solvers.splitting import split


def cut_afterwards(instance: mdtsp.Instance, seconds: float, seed: int) -> float:
    """Each target may go only to a vehicle that can reach it, so that every route can be cut."""
    travel, fleet = Travel(instance), instance.vehicles
    unlimited = replace(
        instance,
        vehicles=tuple(vehicle._replace(endurance=None) for vehicle in fleet),
        targets=tuple(
            target._replace(
                vehicles=tuple(
                    own.id
                    for v, own in enumerate(fleet)
                    if travel.busy_time(v, [t]) <= own.endurance
                )
            )
            for t, target in enumerate(instance.targets)
        ),
    )
    routes = plan_of(instance, mdtsp.solve(unlimited, time_limit=seconds, seed=seed).routes)
    plan = as_plan(
        min(
            (split(travel, v, way) for way in (route, route[::-1])),
            key=lambda r: travel.route_time(v, r),
        )
        for v, route in enumerate(routes)
    )
    assert plan_fault(travel, plan) is None
    return max(route_times(travel, plan))


def compare(folder: Path, seconds: float, seed: int) -> None:
    margins = []
    for file in sorted(folder.glob("*.json")):
        instance = mdtsp.read(file)
        own = mdtsp.solve(instance, time_limit=seconds, seed=seed)
        margins.append(cut_afterwards(instance, seconds, seed) / own.makespan - 1)
        print(
            f"{file.name}: {own.makespan:.2f}, gap {own.gap:.1%}; cut afterwards {margins[-1]:+.1%}"
        )
    print(f"cut afterwards, on average: {mean(margins):+.1%}")


def measure_large(seconds: float) -> None:
    document = mdtsp.generate(5_000, [1, 1.5, 2, 1.5] * 5, seed=2, grid=100).to_dict()
    for vehicle in document["vehicles"]:
        vehicle |= {"endurance": 90, "turnaround": 10}
    for target in document["targets"]:
        target["service_time"] = 2.5
    instance = mdtsp.Instance.from_dict(document)
    result, wall, memory = solve_afresh(instance, f"--time-limit {seconds} --threads 2")
    sorties = mean(len(route["sorties"]) for route in result["routes"])
    print(
        f"makespan {result['makespan']:.1f}, gap {result['gap']:.1%}, {sorties:.1f} sorties each; "
        f"solve {result['seconds']:.1f} s, command {wall:.1f} s, {memory:.0f} MiB"
    )


def main(
    folder: Annotated[Path | None, typer.Argument()] = None,
    large: bool = False,
    time_limit: float = 10,
    seed: int = 101,
) -> None:
    if folder:
        compare(folder, time_limit, seed)
    if large:
        measure_large(3 * time_limit)


if __name__ == "__main__":
    typer.run(main)
