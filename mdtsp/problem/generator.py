"""Seeded random instances, drawn as in the paper.

Only `random.random()` and arithmetic are used: Python guarantees that sequence for a seed, and
no platform's maths library is involved, so a seed gives the same instance everywhere.
"""

from collections.abc import Callable, Iterable, Sequence
from random import Random
from typing import Any, NamedTuple

from mdtsp.problem.arguments import positive_number, share, whole_number
from mdtsp.problem.errors import InputError, quote
from mdtsp.problem.instance import Instance
from mdtsp.problem.limits import LARGEST_NUMBER, MAX_TARGETS, MAX_VEHICLES

LAYOUTS = ("uniform", "clustered")
LARGEST_SEED = 2**63 - 1
_CLUSTER_RADIUS = 0.15  # as a share of the grid
_DIGITS = 9  # significant digits of a coordinate, to keep files short

Draw = Callable[[], float]


class Scenario(NamedTuple):
    speeds: tuple[float, ...]
    shared_depot: int


SCENARIOS = {1: Scenario((1, 1.5, 2), shared_depot=0), 2: Scenario((1, 1, 2), shared_depot=2)}


def generate(
    targets: int = 30,
    speeds: Sequence[float] | None = None,
    pinned: float = 0.0,
    seed: int = 0,
    *,
    grid: float = 200.0,
    shared_depot: int | None = None,
    layout: str = "uniform",
    scenario: int = 1,
) -> Instance:
    """Draw an instance on a `grid` × `grid` square, with a vehicle for each of `speeds`.

    `pinned` is the share of targets pinned to a random vehicle. The first `shared_depot` vehicles
    start from one depot. `layout` is "uniform" or "clustered". The paper's `scenario` (1 or 2)
    supplies `speeds` and `shared_depot` where they are not given.
    """
    preset = SCENARIOS[whole_number("scenario", scenario, 1, len(SCENARIOS))]
    fleet = _checked_speeds(preset.speeds if speeds is None else speeds)
    if shared_depot is None:
        shared_depot = min(preset.shared_depot, len(fleet))
    shared_depot = whole_number("shared_depot", shared_depot, 0, len(fleet))
    targets = whole_number("targets", targets, 0, MAX_TARGETS)
    pinned_count = int(share("pinned", pinned) * targets + 0.5)
    grid = positive_number("grid", grid, LARGEST_NUMBER)
    if layout not in LAYOUTS:
        raise InputError(f'layout: must be "uniform" or "clustered", not {quote(layout)}.')
    draw = Random(whole_number("seed", seed, 0, LARGEST_SEED)).random

    def position(point: tuple[float, float]) -> dict[str, Any]:
        x, y = (float(f"{axis * grid:.{_DIGITS}g}") for axis in point)
        return {"x": x, "y": y}

    points = _clustered(draw, targets) if layout == "clustered" else _uniform(draw, targets)
    places = [{"id": f"t{n}", **position(point)} for n, point in enumerate(points, 1)]
    depots = _uniform(draw, len(fleet))
    vehicles = [
        {"id": f"v{n + 1}", "depot": position(depots[0 if n < shared_depot else n]), "speed": speed}
        for n, speed in enumerate(fleet)
    ]
    for place in sorted(places, key=lambda _: draw())[:pinned_count]:
        place["vehicles"] = [vehicles[int(draw() * len(fleet))]["id"]]
    name = f"{layout}-{targets}-seed-{seed}"
    return Instance.from_dict({"name": name, "vehicles": vehicles, "targets": places})


def _checked_speeds(speeds: Iterable[float]) -> list[float]:
    fleet = list(speeds) if isinstance(speeds, Iterable) and not isinstance(speeds, str) else []
    if not 1 <= len(fleet) <= MAX_VEHICLES:
        raise InputError(f"speeds: must be a list of 1 to {MAX_VEHICLES:,} numbers, one a vehicle.")
    return [positive_number("speeds", speed, LARGEST_NUMBER) for speed in fleet]


def _uniform(draw: Draw, count: int) -> list[tuple[float, float]]:
    return [(draw(), draw()) for _ in range(count)]


def _clustered(draw: Draw, count: int) -> list[tuple[float, float]]:
    centres = _uniform(draw, min(12, 3 + count // 25))

    def near(centre: float) -> float:
        bell = (draw() + draw() + draw()) / 1.5 - 1
        return _CLUSTER_RADIUS * (1 + bell) + centre * (1 - 2 * _CLUSTER_RADIUS)

    chosen = [centres[int(draw() * len(centres))] for _ in range(count)]
    return [(near(x), near(y)) for x, y in chosen]
