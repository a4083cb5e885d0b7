"""Why no plan exists, in the user's terms."""

import numpy as np

from mdtsp.problem import Travel
from mdtsp.problem.errors import quote
from mdtsp.solvers.compiled.arrays import Floats

_MOST_NAMED = 5


def end_too_far(travel: Travel, vehicle: int, time: float) -> str:
    needed, limit = _apart(time, travel.max_time[vehicle])
    name = travel.instance.vehicles[vehicle].end_name
    end = quote(name) if name else "its end"
    return (
        f"No plan exists: vehicle {_vehicle(travel, vehicle)} needs at least {needed} just to "
        f"reach {end}, and its max_time is {limit}. Raise the limit, or move the end."
    )


def out_of_reach(travel: Travel, target: int, times: Floats) -> str:
    """`times` has each vehicle's quickest route through the target; inf where it is barred."""
    (allowed,) = np.nonzero(np.isfinite(times))
    vehicle = int(allowed[np.argmin(times[allowed] - travel.max_time[allowed])])
    needed, limit = _apart(times[vehicle], travel.max_time[vehicle])
    role = "the only one allowed" if len(allowed) == 1 else "which comes closest"
    return (
        f"No plan exists: no allowed vehicle can visit target "
        f"{quote(travel.instance.targets[target].id)} within its limit. Vehicle "
        f"{_vehicle(travel, vehicle)}, {role}, needs at least {needed}, and its max_time is "
        f"{limit}. Raise the limit, add a vehicle nearby, or remove the target."
    )


def too_many_pinned(travel: Travel, vehicle: int, targets: list[int]) -> str:
    names = [quote(travel.instance.targets[target].id) for target in targets[:_MOST_NAMED]]
    more = f" and {len(targets) - len(names):,} more" if len(targets) > len(names) else ""
    return (
        f"No plan exists: vehicle {_vehicle(travel, vehicle)} cannot visit the targets that only "
        f"it may visit ({', '.join(names)}{more}) within its max_time of "
        f"{travel.max_time[vehicle]:.10g}. Raise the limit, or let another vehicle take some."
    )


def too_much_work() -> str:
    return (
        "No plan exists: however the targets are shared out, some vehicle goes over its max_time. "
        "Raise the limits, add a vehicle, or remove targets."
    )


def _vehicle(travel: Travel, vehicle: int) -> str:
    return quote(travel.instance.vehicles[vehicle].id)


def _apart(needed: float, limit: float) -> tuple[str, str]:
    """Both numbers, with enough digits to tell them apart."""
    digits = next((n for n in range(6, 17) if f"{needed:.{n}g}" != f"{limit:.{n}g}"), 17)
    return f"{needed:.{digits}g}", f"{limit:.{digits}g}"
