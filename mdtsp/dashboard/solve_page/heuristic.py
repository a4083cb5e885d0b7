"""The instances that the paper's heuristic was never meant for, and so is not tried on."""

from mdtsp.problem import Instance

_KINDS_OF_PLAN = {
    "profile": "with roads, travel tables, zones or wind",
    "endurance": "sorties",
    "start_time": "late starts",
    "max_targets": "with a limit on a vehicle's targets",
}


def beyond_the_heuristic(instance: Instance) -> str | None:
    """What it "does not plan", if the instance has such a thing."""
    used = {field for vehicle in instance.vehicles for field in vehicle.extras()}
    return next((words for field, words in _KINDS_OF_PLAN.items() if field in used), None)
