"""Giving a finished plan the paths that its profiles' routers know."""

from dataclasses import replace

from mdtsp.problem.errors import InputError, quote
from mdtsp.problem.result import Result
from mdtsp.problem.routes import plan_of, travelled_legs
from mdtsp.problem.travel import Travel


def with_road_paths(result: Result) -> Result:
    """If a router fails, its routes keep their times but have no path, and a warning says so."""
    instance = result.instance
    if not result.routes or not any(profile.router for profile in instance.profiles.values()):
        return result
    travel, routes, failures = Travel(instance), list(result.routes), dict[str | None, str]()
    for vehicle, route in enumerate(plan_of(instance, routes)):
        own, legs = instance.vehicles[vehicle], travelled_legs(travel, vehicle, route)
        if (router := instance.profile_of(own).router) and legs and own.profile not in failures:
            try:
                paths = router.paths([(travel.positions[a], travel.positions[b]) for a, b in legs])
                routes[vehicle] = routes[vehicle]._replace(path=tuple(paths))
            except InputError as error:
                failures[own.profile] = (
                    f"Routes of the profile {quote(own.profile)} are drawn as straight lines, "
                    f"though their times follow the roads. {error}"
                )
    return replace(result, routes=tuple(routes), warnings=(*result.warnings, *failures.values()))
