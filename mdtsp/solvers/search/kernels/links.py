"""Changing linked routes one target at a time."""

from mdtsp.solvers.compiled.arrays import Floats
from mdtsp.solvers.compiled.jit import inline
from mdtsp.solvers.compiled.network import Network, distance
from mdtsp.solvers.search.kernels.pricing import cost_of_change
from mdtsp.solvers.search.kernels.state import NOBODY, Routes


@inline
def _lengthen(routes: Routes, owner: int, extra_distance: float, extra_service: float) -> float:
    vehicle = routes.vehicles[owner]
    change = extra_distance * vehicle.pace + extra_service
    cost = cost_of_change(routes.walk, vehicle, change, routes.walk.floor)
    vehicle.time += change
    return cost


@inline
def remove(network: Network, service: Floats, routes: Routes, target: int) -> float:
    """Take a target off its route, and return the change in cost."""
    link = routes.links[target]
    before, owner = routes.links[link.previous], link.vehicle
    shortcut = distance(network, link.previous, link.next)
    saved = before.leg + link.leg - shortcut
    before.next, before.leg = link.next, shortcut
    routes.links[link.next].previous = link.previous
    link.vehicle = NOBODY
    return _lengthen(routes, owner, -saved, -service[target])


@inline
def insert(network: Network, service: Floats, routes: Routes, target: int, after: int) -> float:
    """Put a target after a stop, and return the change in cost."""
    link, before = routes.links[target], routes.links[after]
    link.previous, link.next, link.vehicle = after, before.next, before.vehicle
    link.leg = distance(network, target, link.next)
    approach = distance(network, after, target)
    added = approach + link.leg - before.leg
    routes.links[link.next].previous = target
    before.next, before.leg = target, approach
    return _lengthen(routes, link.vehicle, added, service[target])


@inline
def detour(network: Network, routes: Routes, target: int, after: int) -> float:
    """The distance that a target would add after a stop."""
    link = routes.links[after]
    return distance(network, after, target) + distance(network, target, link.next) - link.leg
