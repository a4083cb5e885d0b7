"""The fields that a method cannot honour. It refuses them by name, and ignores none."""

from collections.abc import Iterable

import numpy as np

from mdtsp.problem import InputError, Travel, Vehicle
from mdtsp.problem.errors import entry_place, quote

_CANNOT = {
    "max_time": "keep a route within a limit",
    "endurance": "plan sorties",
    "start_time": "start vehicles at different times",
    "service_factor": "vary service times by vehicle",
    "max_targets": "limit a vehicle's targets",
    "profile": "move a depot that has a profile",
}
BEYOND_THE_PAPER = ("endurance", "start_time", "max_targets")


def refuse_fields(travel: Travel, method: str, fields: Iterable[str]) -> None:
    for field in fields:
        usual = getattr(Vehicle("", travel.positions[0]), field)
        others = "auto" if field in BEYOND_THE_PAPER else "auto or milp"
        for index, vehicle in enumerate(travel.instance.vehicles):
            if getattr(vehicle, field) != usual:
                raise InputError(
                    f"{entry_place('vehicles', index, {'id': vehicle.id}, '.' + field)}: {method} "
                    f"cannot {_CANNOT[field]}. Use {others}, or remove {field}."
                )


def refuse_no_way(travel: Travel, method: str) -> None:
    for index, vehicle in enumerate(travel.instance.vehicles if travel.has_no_way else ()):
        targets = np.flatnonzero(travel.permits[travel.group, index])
        if np.isinf(travel.tour_matrix(index, targets)).any():
            place = (
                "distances" if vehicle.profile is None else f"profiles[{quote(vehicle.profile)}]"
            )
            raise InputError(
                f"{place}: {method} needs every leg to exist, and for some of vehicle "
                f"{quote(vehicle.id)} there is no way. Use auto."
            )
