"""Giving a finished plan the paths that its profiles' routers know."""

from dataclasses import replace

from mdtsp.problem.errors import InputError, quote
from mdtsp.problem.result import Result
from mdtsp.problem.routes import plan_of, travelled_legs
from mdtsp.problem.travel import Travel


def with_road_paths(result: Result) -> Result:
    """Without a working router, routes keep their times but have no path, and a warning says so."""
    instance = result.instance
    if not result.routes or not any(p.router or p.roads for p in instance.profiles.values()):
        return result
    travel, routes, failures = Travel(instance), list(result.routes), dict[str | None, str]()
    for vehicle, route in enumerate(plan_of(instance, routes)):
        own, legs = instance.vehicles[vehicle], travelled_legs(travel, vehicle, route)
        profile = instance.profile_of(own)
        if not legs or own.profile in failures:
            continue
        if profile.router:
            ends = [(travel.positions[a], travel.positions[b]) for a, b in legs]
            try:
                routes[vehicle] = routes[vehicle]._replace(path=tuple(profile.router.paths(ends)))
            except InputError as error:
                failures[own.profile] = str(error)
        elif profile.roads:
            failures[own.profile] = "To draw the streets, give the map again with --roads."
    warnings = (
        f"Routes of the profile {quote(name)} are drawn as straight lines, though their times "
        f"follow the roads. {reason}"
        for name, reason in failures.items()
    )
    return replace(result, routes=tuple(routes), warnings=(*result.warnings, *warnings))
