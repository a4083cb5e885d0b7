"""A result in words, for a person at a terminal."""

import math

from mdtsp.formats.contents import listed
from mdtsp.problem import Result, Vehicle
from mdtsp.problem.errors import counted

_MOST_STOPS_SHOWN = 40


def headline(result: Result) -> str:
    ending = f"({result.method}, {result.seconds:.2f} s, stopped by: {result.stopped_by})"
    if result.makespan is None:
        return f"No plan: {result.status} {ending}."
    quality = "feasible"
    if result.status == "optimal":
        quality = "proved optimal"
    elif result.lower_bound:
        excess = math.ceil(10_000 * (result.makespan / result.lower_bound - 1)) / 100
        quality = f"at most {excess:.2f}% above the optimum"
    return f"Makespan {_time(result, result.makespan)}, {quality} {ending}."


def summary(result: Result) -> str:
    lines = [headline(result)]
    lines += [f"  after {stage.name}: {_time(result, stage.makespan)}" for stage in result.stages]
    for route, vehicle in zip(result.routes, result.instance.vehicles, strict=False):
        stops = f": {listed(route.targets, _MOST_STOPS_SHOWN)}" if route.targets else ""
        visits = counted(len(route.targets), "target")
        time = _time(result, route.time)
        lines.append(f"{route.vehicle}{_named_ends(vehicle)} takes {time} for {visits}{stops}")
    return "\n".join(lines) + "\n"


def _named_ends(vehicle: Vehicle) -> str:
    ends = (("from", vehicle.depot_name), ("to", vehicle.end_name))
    return "".join(f" {word} {name}" for word, name in ends if name)


def _time(result: Result, time: float) -> str:
    number = f"{time:.0f}" if 1e7 <= time < 1e15 else f"{time:.7g}"
    return number + (" min" if result.instance.kind == "geographic" else "")
