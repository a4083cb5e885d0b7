"""Giving a finished plan the paths that its profiles' routers know."""

from dataclasses import replace
from itertools import chain, islice

from mdtsp.problem.errors import InputError, quote
from mdtsp.problem.position import Path, Position
from mdtsp.problem.profile import Profile
from mdtsp.problem.result import Result
from mdtsp.problem.routes import plan_of, travelled_legs
from mdtsp.problem.travel import Travel

Leg = tuple[Position, Position]

_NO_PATHS = "are drawn as straight lines, though their times follow the roads."


def with_road_paths(result: Result, earlier: Result | None = None) -> Result:
    """Without a router, an earlier result's paths may do. Failing both, a warning says so."""
    instance = result.instance
    if not result.routes or not any(p.router or p.roads for p in instance.profiles.values()):
        return result
    routes, warnings, legs = list(result.routes), list(result.warnings), _legs_of(result)
    for name, profile in instance.profiles.items():
        users = [n for n, own in enumerate(instance.vehicles) if own.profile == name and legs[n]]
        if not users or not (profile.router or profile.roads):
            continue
        try:
            paths = iter(_paths(profile, list(chain(*(legs[n] for n in users))), earlier))
        except InputError as reason:
            warnings.append(f"Routes of the profile {quote(name)} {_NO_PATHS} {reason}")
            continue
        for user in users:
            routes[user] = routes[user]._replace(path=tuple(islice(paths, len(legs[user]))))
    return replace(result, routes=tuple(routes), warnings=tuple(warnings))


def is_about_drawing(warning: str) -> bool:
    return _NO_PATHS in warning


def _paths(profile: Profile, legs: list[Leg], earlier: Result | None) -> list[Path]:
    if profile.router:
        return profile.router.paths(legs)
    known: dict[Leg, Path] = {}
    if earlier and earlier.routes:
        fleet = zip(earlier.instance.vehicles, earlier.routes, _legs_of(earlier), strict=True)
        for vehicle, route, own in fleet:
            if route.path and earlier.instance.profile_of(vehicle).roads == profile.roads:
                known.update(zip(own, route.path, strict=True))
    if not known.keys() >= set(legs):
        raise InputError("To draw the streets, give the map again with --roads.")
    return [known[leg] for leg in legs]


def _legs_of(result: Result) -> list[list[Leg]]:
    """By vehicle."""
    travel = Travel(result.instance)
    return [
        [(travel.positions[a], travel.positions[b]) for a, b in travelled_legs(travel, *each)]
        for each in enumerate(plan_of(result.instance, result.routes))
    ]
