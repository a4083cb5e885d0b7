"""Where the paper's heuristic belongs beside a plan, and where it is not even tried."""

from mdtsp.problem import Instance

_KINDS_OF_PLAN = {
    "max_time": "within a longest shift",
    "profile": "with roads, travel tables, zones or wind",
    "endurance": "sorties",
    "start_time": "late starts",
    "max_targets": "with a limit on a vehicle's targets",
}


def beyond_the_heuristic(instance: Instance) -> str | None:
    """What it "does not plan", if the instance has such a thing."""
    if instance.distances is not None:
        return "by a distance matrix"
    used = {field for vehicle in instance.vehicles for field in vehicle.extras()}
    used |= {"max_time" for vehicle in instance.vehicles if vehicle.max_time is not None}
    return next((words for field, words in _KINDS_OF_PLAN.items() if field in used), None)


def is_the_papers_kind(instance: Instance) -> bool:
    """Bare points in a plane. A map, a table, units, service or shifts mean real places."""
    return (
        instance.kind == "planar"
        and not instance.units
        and not any(target.service_time for target in instance.targets)
        and not beyond_the_heuristic(instance)
    )
