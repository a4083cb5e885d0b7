"""The answer in words, for the terminal and the page. `time` words a time, with its unit."""

import math
from collections.abc import Callable

from mdtsp.problem.errors import counted, listed, quote
from mdtsp.problem.evidence import OPTIMALITY_TOLERANCE
from mdtsp.solvers.fleet_size.answer import FleetSize, Size, Standing

Time = Callable[[float], str]

_MOST_NAMES = 20


def headline(standing: Standing, time: Time) -> str:
    count, fleet, deadline = standing.count, len(standing.sizes), time(standing.deadline)
    if count == 0:
        return "No vehicle is needed, since there are no targets."
    if count is None and not standing.is_proved:
        return f"No plan that finishes by {deadline} was found."
    if fleet == 1:
        return f"The only vehicle {'can' if count else 'cannot'} finish by {deadline}."
    everyone = "both vehicles" if fleet == 2 else f"all {fleet:,} vehicles"
    if count is None:
        return f"Even {everyone} cannot finish by {deadline}."
    if count == fleet:
        return f"{everyone.capitalize()} together can finish by {deadline}."
    return f"{count:,} of the {fleet:,} vehicles can finish by {deadline}."


def details(answer: FleetSize, time: Time) -> list[str]:
    """Which vehicles, and what is proved. Why there is no plan is the result's own message."""
    if answer.count is None:
        return _lateness(answer, time)
    if answer.count == 0:
        return []
    names = listed([quote(name) for name in answer.vehicles], _MOST_NAMES)
    ending = time(answer.result.makespan or 0.0)
    return [f"Use {names}. The plan ends at {ending}.", *_one_fewer(answer, answer.count, time)]


def of_size(size: Size, time: Time) -> str:
    """Empty if no plan was found, and one may exist."""
    vehicles = counted(size.vehicle_count, "vehicle")
    if size.makespan is None:
        return f"{vehicles}: no plan exists" if size.is_proved else ""
    proof = "proved optimal" if size.is_proved else f"no plan beats {time(size.lower_bound)}"
    return f"{vehicles}: {time(size.makespan)}, {proof}"


def so_far(standing: Standing) -> str:
    """For a line of progress."""
    if standing.count is not None:
        found = f"{counted(standing.count, 'vehicle')} will do"
    elif standing.is_proved:
        return "the fleet is too small; finding out by how much"
    else:
        found = "no plan in time yet"
    return f"{found}, and it takes at least {standing.least_possible:,}"


def _one_fewer(answer: FleetSize, count: int, time: Time) -> list[str]:
    if count == 1:
        return []
    fewer = answer.sizes[count - 2]
    vehicles = counted(fewer.vehicle_count, "vehicle")
    best = ""
    if fewer.makespan is not None:
        which = "best possible plan" if fewer.is_proved else "best plan found"
        best = f" The {which} with {vehicles} ends {time(fewer.makespan - answer.deadline)} late."
    if answer.is_proved:
        outcome = "visit every target" if math.isinf(fewer.lower_bound) else "finish in time"
        return [f"One fewer is proved impossible: no choice of {vehicles} can {outcome}.{best}"]
    least = answer.least_possible
    floor = f", but it takes at least {least:,}" if least > 1 else ""
    return [f"One fewer is not proved impossible{floor}.{best} {_way_on(answer)}"]


def _lateness(answer: FleetSize, time: Time) -> list[str]:
    whole = answer.sizes[-1]
    if answer.late_by is None or whole.makespan is None:
        return []
    ending = f"ends at {time(whole.makespan)}, which is {time(answer.late_by)} late"
    if not answer.is_proved:
        proof = f"It is not proved that the deadline cannot be met. {_way_on(answer)}"
        return [f"The best plan found {ending}.", proof]
    if whole.is_proved:
        return [f"The best possible plan {ending}. That is proved."]
    proof = "That every plan is late is proved, but not by how much."
    if (least := answer.least_late_by or 0.0) > OPTIMALITY_TOLERANCE * answer.deadline:
        proof = f"Every plan is proved to be at least {time(least)} late."
    return [f"The best plan found {ending}.", proof]


def _way_on(answer: FleetSize) -> str:
    if answer.stopped_by == "cancelled":
        return "The search was stopped early."
    return "A longer time limit may settle it."
