"""Why no plan exists, in the user's terms."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mdtsp.problem import Travel
from mdtsp.problem.errors import listed, quote
from mdtsp.problem.plan import batteries_hint, unit_suffix
from mdtsp.solvers.tolerances import loosened

_MOST_REASONS = 3


class Needs(NamedTuple):
    """By vehicle, lower bounds for visiting one target. They are infinite where there is no way."""

    way_out: NDArray[np.float64]
    sortie: NDArray[np.float64]  # the time of the sortie that visits it
    route: NDArray[np.float64]  # the time of the whole route; infinite if no sortie is short enough


def end_too_far(travel: Travel, vehicle: int, time: float) -> str:
    own = travel.instance.vehicles[vehicle]
    end = f"its end, {quote(own.end_name)}" if own.end_name else "its end"
    if time == np.inf:
        return f"No plan exists: vehicle {quote(own.id)} has no way to {end}. Move the end."
    field = "max_time" if travel.max_time[vehicle] <= travel.endurance[vehicle] else "endurance"
    needed, limit = _apart(travel, time, getattr(own, field))
    return (
        f"No plan exists: vehicle {quote(own.id)} needs at least {needed} just to "
        f"reach {end}, and its {field} is {limit}. Raise the limit, or move the end."
    )


def out_of_reach(travel: Travel, target: int, needs: Needs) -> str:
    name = quote(travel.instance.targets[target].id)
    (allowed,) = np.nonzero(travel.permits[travel.group[target]])
    working = allowed[travel.max_targets[allowed] > 0]
    if len(near := working[np.isfinite(needs.sortie[working])]) == 0:
        reasons = _obstacles(travel, target, allowed.tolist(), needs)
        return (
            f"No plan exists: no allowed vehicle can visit target {name}: {reasons}. "
            "Move or remove the target, or add a vehicle that can reach it."
        )
    is_too_long = needs.sortie[near] > loosened(travel.endurance[near])
    times = np.where(is_too_long, needs.sortie[near], needs.route[near])
    limits = np.where(is_too_long, travel.endurance[near], travel.max_time[near])
    closest = int(np.argmin(times - limits))
    needed, limit = _apart(travel, times[closest], limits[closest])
    role = "the only one allowed" if len(allowed) == 1 else "which comes closest"
    shortfall = f"and its max_time is {limit}"
    if is_too_long[closest]:
        missing = times[closest] - limits[closest]
        shortfall = (
            f"which is {missing:.3g}{unit_suffix(travel)} more than its endurance of {limit}"
        )
    return (
        f"No plan exists: no allowed vehicle can visit target {name} within its limit. Vehicle "
        f"{_vehicle(travel, int(near[closest]))}, {role}, needs at least {needed}, {shortfall}. "
        "Raise the limit, add a vehicle nearby, or remove the target."
        + ("" if is_too_long[closest] else batteries_hint(travel, near))
    )


def also_out_of_reach(travel: Travel, targets: list[int]) -> str:
    return f" Also out of reach: {_targets(travel, targets)}." if targets else ""


def too_many_pinned(travel: Travel, vehicle: int, targets: list[int]) -> str:
    if np.isinf(limit := travel.max_time[vehicle]):
        return too_much_work(travel)
    within = f"{limit:.10g}{unit_suffix(travel)}"
    within += ", by the legs that exist" * travel.network(vehicle).has_no_way
    return (
        f"No plan exists: vehicle {_vehicle(travel, vehicle)} cannot visit the targets that only "
        f"it may visit ({_targets(travel, targets)}) within its max_time of {within}. "
        f"Raise the limit, or let another vehicle take some.{batteries_hint(travel, [vehicle])}"
    )


def too_many_targets(travel: Travel, vehicles: list[int], targets: list[int]) -> str:
    room = int(travel.max_targets[vehicles].sum())
    if len(vehicles) == travel.vehicle_count:
        cause = f"the fleet's max_targets add up to {room:,}, for {len(targets):,} to be visited"
    else:
        names = listed([_vehicle(travel, each) for each in vehicles])
        cause = (
            f"only {names} can visit {_targets(travel, targets)}, "
            f"and max_targets allows {room:,} of those {len(targets):,}"
        )
    return f"No plan exists: {cause}. Raise max_targets, add a vehicle, or remove targets."


def too_much_work(travel: Travel) -> str:
    limits = [
        field
        for field in ("max_time", "endurance", "max_targets")
        if np.isfinite(getattr(travel, field)).any()
    ]
    faults = [f"goes over its {' or '.join(limits)}"] * bool(limits)
    faults += ["needs a leg where there is no way"] * travel.has_no_way
    remedy = "Raise the limits, add a vehicle," if limits else "Add a vehicle,"
    return (
        f"No plan exists: however the targets are shared out, some vehicle {', or '.join(faults)}. "
        f"{remedy} or remove targets.{batteries_hint(travel, range(travel.vehicle_count))}"
    )


def _obstacles(travel: Travel, target: int, vehicles: list[int], needs: Needs) -> str:
    blocked: dict[str, list[str]] = {}
    for vehicle in vehicles:
        if travel.max_targets[vehicle] == 0:
            reason = "max_targets is 0"
        elif np.isinf(needs.way_out[vehicle]):
            reason = travel.network(vehicle).obstacle(target)
        else:
            reason = "there is no way back from it"
        blocked.setdefault(reason, []).append(_vehicle(travel, vehicle))
    if len(blocked) == 1:
        return next(iter(blocked))
    reasons = [f"for {listed(own, 2)}, {reason}" for reason, own in blocked.items()]
    return "; ".join(reasons[:_MOST_REASONS])


def _vehicle(travel: Travel, vehicle: int) -> str:
    return quote(travel.instance.vehicles[vehicle].id)


def _targets(travel: Travel, targets: list[int]) -> str:
    return listed([quote(travel.instance.targets[target].id) for target in targets])


def _apart(travel: Travel, needed: float, limit: float) -> tuple[str, str]:
    """Both numbers, with enough digits to tell them apart."""
    digits = next((n for n in range(6, 17) if f"{needed:.{n}g}" != f"{limit:.{n}g}"), 17)
    return f"{needed:.{digits}g}{unit_suffix(travel)}", f"{limit:.{digits}g}{unit_suffix(travel)}"
