"""Giving a finished plan the paths that its profiles' routers know."""

from dataclasses import replace
from itertools import islice

from mdtsp.problem.errors import InputError, quote
from mdtsp.problem.result import Result
from mdtsp.problem.routes import plan_of, travelled_legs
from mdtsp.problem.travel import Travel


def with_road_paths(result: Result) -> Result:
    """Without a working router, routes keep their times but have no path, and a warning says so."""
    instance = result.instance
    if not result.routes or not any(p.router or p.roads for p in instance.profiles.values()):
        return result
    travel, routes, warnings = Travel(instance), list(result.routes), list(result.warnings)
    legs = [travelled_legs(travel, *each) for each in enumerate(plan_of(instance, routes))]
    for name, profile in instance.profiles.items():
        users = [n for n, own in enumerate(instance.vehicles) if own.profile == name and legs[n]]
        if not users or not (profile.router or profile.roads):
            continue
        ends = [(travel.positions[a], travel.positions[b]) for n in users for a, b in legs[n]]
        try:
            if profile.router is None:
                raise InputError("To draw the streets, give the map again with --roads.")
            paths = iter(profile.router.paths(ends))
        except InputError as reason:
            warnings.append(
                f"Routes of the profile {quote(name)} are drawn as straight lines, though their "
                f"times follow the roads. {reason}"
            )
            continue
        for user in users:
            routes[user] = routes[user]._replace(path=tuple(islice(paths, len(legs[user]))))
    return replace(result, routes=tuple(routes), warnings=tuple(warnings))
