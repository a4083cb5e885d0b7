"""What a lower bound rests on, in the user's terms. "Sooner" means before the bound."""

from collections.abc import Sequence

import numpy as np

from mdtsp.problem import Position, Target, Travel, Vehicle
from mdtsp.problem.errors import listed, quote
from mdtsp.problem.travel.network import Numbers

_MOST_NAMES = 3

NO_TIME = "No route can end before time 0."
TOTAL_SERVICE = "Even with no travel, the fleet cannot get through the service times sooner."
RELAXATION = "Even if vehicles could travel fractions of legs, no plan would end sooner."
FRACTIONAL_LEGS = (
    "The possible plans were split into cases, and no case ends sooner, "
    "even if vehicles could travel fractions of legs."
)
WHOLE_ROUTES = "No mix of routes that end sooner covers every target."


def rounded_up(basis: str) -> str:
    """For a bound above the time of which `basis` holds."""
    return f"{basis[:-1]} (rounded up, since every route's time is a whole number)."


def way_to_end(travel: Travel, vehicle: int) -> str:
    own = travel.instance.vehicles[vehicle]
    end = f"its end, {quote(own.end_name)}," if own.end_name else "its end"
    return f"Vehicle {quote(own.id)} cannot get from its depot to {end} sooner."


def single_trip(travel: Travel, target: int) -> str:
    own, fleet = travel.instance.targets[target], travel.instance.vehicles
    (allowed,) = np.nonzero(travel.permits[travel.group[target]])
    steps = [f"reach target {quote(own.id)}"]
    if own.service_time:
        steps.append("serve it")
    if not travel.is_open_end[travel.end(0) + allowed].all():
        endings = {_ending(travel, vehicle) for vehicle in allowed.tolist()}
        steps.append(endings.pop() if len(endings) == 1 else "finish its route")
    trip = " and ".join(filter(None, [", ".join(steps[:-1]), steps[-1]]))
    if len(allowed) == len(fleet):
        return f"No vehicle can {trip} sooner."
    if len(allowed) == 1:
        return f"Vehicle {_names(fleet, allowed)}, the only one allowed, cannot {trip} sooner."
    return f"No allowed vehicle can {trip} sooner."


def workload(travel: Travel, targets: Numbers, vehicles: Numbers) -> str:
    """`vehicles` are all that may visit any of the targets."""
    instance, count = travel.instance, len(targets)
    work = "travel and service" if travel.service[targets].any() else "travel"
    which, who = "the targets", "the fleet"
    if count == 1:
        which = f"target {_names(instance.targets, targets)}"
    elif count < travel.target_count:
        which = f"just {count:,} of the targets ({_names(instance.targets, targets)})"
    if len(vehicles) < travel.vehicle_count:
        noun = "vehicle" if len(vehicles) == 1 else "vehicles"
        who = f"the only {noun} allowed ({_names(instance.vehicles, np.sort(vehicles))})"
    return f"Visiting {which} takes more {work} than {who} can do in less time."


def subsets(travel: Travel) -> str:
    return f"{_every_choice(travel)} was accounted for, and none ends sooner."


def assignment_tree(travel: Travel) -> str:
    return f"{_every_choice(travel)} was ruled out for any earlier finish."


def _every_choice(travel: Travel) -> str:
    if travel.vehicle_count == 1:
        return "Every order of visiting the targets"
    return "Every way of sharing out the targets and ordering the visits"


def _ending(travel: Travel, vehicle: int) -> str:
    if travel.is_open_end[travel.end(vehicle)]:
        return "stop"
    own = travel.instance.vehicles[vehicle]
    return "get to its end" if isinstance(own.end, Position) and own.end != own.depot else "return"


def _names(among: Sequence[Vehicle] | Sequence[Target], numbers: Numbers) -> str:
    names = [quote(among[number].id) for number in numbers[:_MOST_NAMES].tolist()]
    return listed(names + [""] * (len(numbers) - len(names)), _MOST_NAMES)
