"""Changing linked routes one target at a time."""

from mdtsp.solvers.compiled.arrays import Record, signed, unsigned
from mdtsp.solvers.compiled.jit import inline
from mdtsp.solvers.compiled.network import Network, length
from mdtsp.solvers.search.kernels.pricing import cost_of_change
from mdtsp.solvers.search.kernels.rules import cost_of, effect_on, take_effect
from mdtsp.solvers.search.kernels.state import NOBODY, Problem, Routes, has_rules


@inline
def _lengthen(
    problem: Problem, routes: Routes, link: Record, extra: float, service: float, targets: int
) -> float:
    vehicle, walk = routes.vehicles[unsigned(link.vehicle)], routes.walk
    if has_rules(problem):
        sortie = routes.sorties[link.sortie]
        effect = effect_on(problem.network, vehicle, sortie, extra, service, targets)
        cost = cost_of(walk, vehicle, effect, walk.floor)
        take_effect(vehicle, sortie, effect)
        return cost
    change = extra * vehicle.pace + service * vehicle.service_factor
    cost = cost_of_change(walk, vehicle, change, walk.floor)
    vehicle.time += change
    return cost


@inline
def remove(problem: Problem, routes: Routes, target: int) -> float:
    """Take a target off its route, and return the change in cost."""
    link = routes.links[unsigned(target)]
    before = routes.links[unsigned(link.previous)]
    shortcut = length(
        problem.network, routes.vehicles[unsigned(link.vehicle)], link.previous, link.next
    )
    saved = before.leg + link.leg - shortcut
    before.next, before.leg = link.next, shortcut
    routes.links[unsigned(link.next)].previous = link.previous
    link.vehicle = NOBODY
    return _lengthen(problem, routes, before, -saved, -problem.service[target], signed(-1))


@inline
def insert(problem: Problem, routes: Routes, target: int, after: int) -> float:
    """Put a target after a stop, and return the change in cost."""
    link, before = routes.links[unsigned(target)], routes.links[unsigned(after)]
    network, vehicle = problem.network, routes.vehicles[unsigned(before.vehicle)]
    link.previous, link.next = after, before.next
    link.vehicle, link.sortie = before.vehicle, before.sortie
    link.leg = length(network, vehicle, target, link.next)
    approach = length(network, vehicle, after, target)
    added = approach + link.leg - before.leg
    routes.links[unsigned(link.next)].previous = target
    before.next, before.leg = target, approach
    return _lengthen(problem, routes, before, added, problem.service[target], signed(1))


@inline
def detour(network: Network, routes: Routes, vehicle: Record, target: int, after: int) -> float:
    """The length that a target would add after one of the vehicle's stops."""
    link = routes.links[unsigned(after)]
    via = length(network, vehicle, after, target) + length(network, vehicle, target, link.next)
    return via - link.leg
