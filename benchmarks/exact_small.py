"""How soon `auto` settles small, awkward instances: python -m benchmarks.exact_small

Each has 9 to 14 targets and 1 to 10 vehicles. Settled means proved optimal or infeasible.
"""

import math
import random
import time
from collections import Counter
from statistics import median
from typing import Any

import typer

import mdtsp
from tests.oracle import assert_valid, random_document, with_mixed_travel, with_shifts

Document = dict[str, Any]

_PROMISED_SECONDS = 2.0
_MOST_TARGETS, _MOST_VEHICLES = 14, 10
_POSITION_FIELDS = ("x", "y", "lat", "lon", "node")
_TIGHTNESS = (0.9, 0.999, 1.0, 1.001, 1.1)  # max_time, over the longest route of a good plan


def main(count: int = 2_000, first_seed: int = 0, threads: int = 2) -> None:
    for seed in range(20):  # loads the compiled code, for fleets with rules and without
        mdtsp.solve(awkward_instance(-1 - seed), time_limit=0.05, threads=threads)
    statuses: Counter[str] = Counter()
    seconds, in_time = [], 0
    for seed in range(first_seed, first_seed + count):
        instance = awkward_instance(seed)
        began = time.perf_counter()
        result = mdtsp.solve(instance, threads=threads)
        seconds.append(time.perf_counter() - began)
        if result.routes:
            assert_valid(result)
        statuses[result.status] += 1
        if result.status in ("optimal", "infeasible") and seconds[-1] <= _PROMISED_SECONDS:
            in_time += 1
        else:
            size = f"{len(instance.vehicles)} × {len(instance.targets)}"
            print(f"seed {seed}, {size}: {result.status} after {seconds[-1]:.2f} s", flush=True)
    print(", ".join(f"{number} {status}" for status, number in statuses.most_common()))
    print(
        f"{in_time} of {count} settled within {_PROMISED_SECONDS:g} s; "
        f"median {median(seconds):.3f} s, slowest {max(seconds):.3f} s "
        f"(seed {first_seed + seconds.index(max(seconds))})"
    )
    raise typer.Exit(in_time < count)


def awkward_instance(seed: int) -> mdtsp.Instance:
    """The tests' mix of every field, with a larger fleet and some of the twists below."""
    draw = random.Random(f"awkward {seed}")
    targets = _MOST_TARGETS if draw.random() < 0.7 else draw.randrange(9, _MOST_TARGETS)
    document = random_document(seed, targets, limits=draw.random() < 0.3)
    _resize_fleet(document, draw)
    if draw.random() < 0.4:
        document = with_mixed_travel(document, seed)
    if draw.random() < 0.6:
        document = with_shifts(document, seed)
    twists = {
        _far_from_metric: 0.7,
        _identical_jobs: 0.3,
        _unlike_drones: 0.25,
        _identical_vehicles: 0.3,
        _tighten: 0.25,
    }
    for twist, chance in twists.items():
        if draw.random() < chance:
            twist(document, draw)
    return mdtsp.Instance.from_dict(document)


def _position(place: Document) -> Document:
    return {field: place[field] for field in _POSITION_FIELDS if field in place}


def _resize_fleet(document: Document, draw: random.Random) -> None:
    models, targets = document["vehicles"], document["targets"]
    depots = [model["depot"] for model in models] + [_position(each) for each in targets[:3]]
    names = [f"v{number}" for number in range(draw.randint(1, _MOST_VEHICLES))]
    document["vehicles"] = [
        {**draw.choice(models), "id": name, "depot": draw.choice(depots)} for name in names
    ]
    for target in targets:
        if "vehicles" in target:
            target["vehicles"] = draw.sample(names, draw.randint(1, len(names)))


def _far_from_metric(document: Document, draw: random.Random) -> None:
    """Redraw the tables over three orders of magnitude, and bar some legs by 1e9 or no way."""
    for owner in (document, *document.get("profiles", {}).values()):
        for name in sorted(owner.keys() & {"distances", "durations"}):
            barred, share = draw.choice([1e9, None]), draw.choice([0, 0.2, 0.5, 0.7])
            owner[name] = [
                [barred if draw.random() < share else 10 ** draw.uniform(-1, 2) for _ in row]
                for row in owner[name]
            ]


def _identical_jobs(document: Document, draw: random.Random) -> None:
    """Equal service at a few sites, or everywhere, so that plans tie by the million."""
    targets, service = document["targets"], draw.choice([0, 1, 10, 1_000])
    sites = [_position(each) for each in targets[: draw.choice([1, 2, 4, len(targets)])]]
    document["targets"] = [
        {"id": target["id"], **sites[number % len(sites)], "service_time": service}
        for number, target in enumerate(targets)
    ]


def _unlike_drones(document: Document, draw: random.Random) -> None:
    """Long jobs, one or two to a battery, and no two vehicles alike: no single trip settles it."""
    for target in document["targets"]:
        target["service_time"] = target.get("service_time", 0) % 100 + 200
    for vehicle in document["vehicles"]:
        vehicle.pop("max_time", None)
        vehicle.update(endurance=draw.uniform(250, 550), turnaround=draw.uniform(0, 20))


def _identical_vehicles(document: Document, draw: random.Random) -> None:
    fleet = document["vehicles"]
    models = fleet[: draw.randint(1, 2)]
    document["vehicles"] = [{**draw.choice(models), "id": vehicle["id"]} for vehicle in fleet]


def _tighten(document: Document, draw: random.Random) -> None:
    """Limit every shift to about what a good plan needs, which may leave no plan at all."""
    instance, share = mdtsp.Instance.from_dict(document), draw.choice(_TIGHTNESS)
    if makespan := mdtsp.solve(instance, "search", iterations=1_000, threads=1).makespan:
        for vehicle in document["vehicles"]:
            if (shift := share * makespan - vehicle.get("start_time", 0)) > 0:
                vehicle["max_time"] = min(shift, vehicle.get("max_time", math.inf))


if __name__ == "__main__":
    typer.run(main)
