"""The bounds on both sides of each size limit: python -m benchmarks.bound_limits [NAME...]

Each instance is as large as its limit allows. It is bounded twice, with the limit just above it and
just below, so that only the code differs. Seconds are of the processor, until the last bound.
"""

import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any, NamedTuple
from unittest.mock import patch

import numpy as np

from mdtsp.problem import Instance
from mdtsp.solvers import exact, reach, ways
from mdtsp.solvers.exact.bounds import forest_bound, shortcuts, shortest_paths, target_sets
from mdtsp.solvers.exact.bounds.workload import Workload
from mdtsp.solvers.options import checked_options
from mdtsp.solvers.run import Run

OPEN_SPACE = ("straight", "rounded", "geographic", "windy")
SIDE = 1_000.0
DEGREES = 2e-4  # to a unit, on the globe


class Limit(NamedTuple):
    name: str
    module: Any
    constant: str
    kinds: tuple[str, ...]
    targets: int
    vehicles: int
    has_depots: bool = False  # one for each vehicle, or else one in all


LIMITS = [
    # The limits on cells and relaxations switch to the same code as this one.
    Limit(
        "tables",
        shortest_paths,
        "_MOST_TABULATED_TARGETS",
        (*OPEN_SPACE, "matrix", "zoned", "zoned globe"),
        1_000,
        10,
    ),
    Limit("k-d tree", forest_bound, "_MOST_TABULATED", OPEN_SPACE, 700, 10),
    Limit("rounded places", shortcuts, "_MOST_ROUNDED_PLACES", ("rounded",), 1_990, 10),
    Limit("near legs", ways, "_MOST_PLACES", ("rounded",), 2_990, 10),
    Limit("batches", reach, "_SEARCH_STEPS", ("rounded", "matrix"), 1_200, 20, True),
    Limit("depots", forest_bound, "_MOST_DEPOT_LEGS", OPEN_SPACE, 10_000, 100, True),
    Limit("repeats", target_sets, "_FEWEST_REPEATS", ("repeated",), 1_500, 10),
]
_UNLIMITED = 10**12


class Bounds(NamedTuple):
    trips: float
    workload: float
    seconds: float


@contextmanager
def lowered(limit: Limit, is_beyond: bool) -> Iterator[None]:
    with ExitStack() as stack:
        stack.enter_context(
            patch.object(limit.module, limit.constant, 0 if is_beyond else _UNLIMITED)
        )
        if limit.module in (shortcuts, ways, reach):  # which apply only without tables
            stack.enter_context(patch.object(shortest_paths, "_MOST_TABULATED_TARGETS", -1))
        yield


def clustered(kind: str, targets: int, vehicles: int, has_depots: bool) -> Instance:
    """Ten towns, with the depots anywhere or in a corner."""
    draw = np.random.default_rng(0)
    towns = draw.uniform(0, SIDE, (10, 2))
    points = towns[draw.integers(10, size=targets)] + draw.normal(0, SIDE / 25, (targets, 2))
    if kind == "repeated":
        points = points[np.arange(targets) % (targets // 3)]
    depots = draw.uniform(0, SIDE, (vehicles, 2)) if has_depots else np.zeros((vehicles, 2))
    points = np.vstack([points, depots])
    place = _on_globe if kind in ("geographic", "windy", "zoned globe") else _in_plane
    places = [place(x, y) for x, y in points.tolist()]
    document: dict[str, Any] = {"rounding": "nearest"} if kind == "rounded" else {}
    profile: dict[str, Any] = {"wind": {"speed": 0.3, "from": 250}} if kind == "windy" else {}
    if kind.startswith("zoned"):  # a wall that shields the corner
        corners = [(-300, 400), (-300, 400.01), (400.01, -300), (400, -300)]
        profile = {"zones": [[place(x, y) for x, y in corners]]}
    if kind == "matrix":
        lengths = np.linalg.norm(points[:, None] - points, axis=2)
        document["distances"] = (lengths * draw.uniform(1, 1.1, lengths.shape)).tolist()
        places = [{"node": node} for node in range(len(points))]
    fleet = [{"id": f"v{n}", "depot": depot} for n, depot in enumerate(places[targets:])]
    if profile:
        document["profiles"] = {"own": profile}
        fleet = [{**vehicle, "profile": "own"} for vehicle in fleet]
    stops = [{"id": f"t{n}", **own} for n, own in enumerate(places[:targets])]
    return Instance.from_dict({**document, "vehicles": fleet, "targets": stops})


def _in_plane(x: float, y: float) -> dict[str, Any]:
    return {"x": x, "y": y}


def _on_globe(x: float, y: float) -> dict[str, Any]:
    return {"lon": x * DEGREES, "lat": 50 + y * DEGREES}


def bounds_of(instance: Instance) -> Bounds:
    run = Run(instance, "exact", checked_options())
    run.travel.prepare(lambda: None)
    began, shortest = time.process_time(), shortest_paths.Shortest(run.travel)
    list(shortest.tabulate())
    trips = reach.Trips(run.travel, shortest.tables)
    list(trips.find_ways())
    dearest = max(bound for bound, _ in trips.dearest())
    list(Workload(run, shortest).bound())
    return Bounds(dearest, run.lower_bound or 0.0, time.process_time() - began)


def main(names: list[str]) -> None:
    exact.prepare(False)
    print("| limit | instance | single trips | beyond | workload | beyond | seconds | beyond |")
    print("|---|---|--:|--:|--:|--:|--:|--:|")
    for limit in (each for each in LIMITS if each.name in names or not names):
        for kind in limit.kinds:
            instance = clustered(kind, limit.targets, limit.vehicles, limit.has_depots)
            with lowered(limit, is_beyond=False):
                below = bounds_of(instance)
            with lowered(limit, is_beyond=True):
                beyond = bounds_of(instance)
            print(
                f"| {limit.name} | {kind}, {limit.vehicles} × {limit.targets:,} "
                f"| {below.trips:.1f} | {beyond.trips / below.trips - 1:+.2%} "
                f"| {below.workload:.1f} | {beyond.workload / below.workload - 1:+.2%} "
                f"| {below.seconds:.1f} | {beyond.seconds:.1f} |",
                flush=True,
            )


if __name__ == "__main__":
    main(sys.argv[1:])
