"""Taking targets out of linked routes and putting them in, in ways that can be reverted."""

import numpy as np

from mdtsp.solvers.compiled.arrays import Record, signed, unsigned
from mdtsp.solvers.compiled.jit import inline
from mdtsp.solvers.compiled.network import Network, length
from mdtsp.solvers.search.kernels.pricing import cost_of_change
from mdtsp.solvers.search.kernels.rules import cost_of, effect_on, take_effect
from mdtsp.solvers.search.kernels.state import Problem, Routes, has_rules

# A change between two stops of a sortie, `before` and `after`. It keeps what stood there: `first`
# came next to `before` by a `leg`, and `last` led to `after`. The sortie gained so much `extra`
# length, `service` and `targets`.
CHANGE = np.dtype(
    [(name, "i8") for name in ("before", "after", "first", "last", "targets")]
    + [(name, "f8") for name in ("leg", "extra", "service")]
)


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
def cut_out(problem: Problem, routes: Routes, string: Record, inner: float) -> float:
    """Bypass a string, whose onward legs sum to `inner`. Return the change in cost."""
    before = routes.links[unsigned(string.before)]
    vehicle = routes.vehicles[unsigned(before.vehicle)]
    shortcut = length(problem.network, vehicle, string.before, string.after)
    string.leg, string.extra = before.leg, shortcut - before.leg - inner
    before.next, before.leg = string.after, shortcut
    routes.links[unsigned(string.after)].previous = string.before
    return _lengthen(problem, routes, before, string.extra, string.service, string.targets)


@inline
def insert(problem: Problem, routes: Routes, target: int, after: int, change: Record) -> float:
    """Put a target after a stop, note that in `change`, and return the change in cost."""
    link, before = routes.links[unsigned(target)], routes.links[unsigned(after)]
    network, vehicle = problem.network, routes.vehicles[unsigned(before.vehicle)]
    onward, old_leg, service = before.next, before.leg, problem.service[unsigned(target)]
    approach = length(network, vehicle, after, target)
    leg = length(network, vehicle, target, onward)
    added = approach + leg - old_leg
    change.before = change.last = after
    change.after = change.first = onward
    change.targets, change.leg, change.extra, change.service = 1, old_leg, added, service
    link.previous, link.next, link.leg = after, onward, leg
    link.vehicle, link.sortie = before.vehicle, before.sortie
    routes.links[unsigned(onward)].previous = target
    before.next, before.leg = target, approach
    return _lengthen(problem, routes, before, added, service, signed(1))


@inline
def revert(problem: Problem, routes: Routes, change: Record) -> None:
    before = routes.links[unsigned(change.before)]
    before.next, before.leg = change.first, change.leg
    routes.links[unsigned(change.after)].previous = change.last
    _lengthen(problem, routes, before, -change.extra, -change.service, -change.targets)


@inline
def detour(network: Network, routes: Routes, vehicle: Record, target: int, after: int) -> float:
    """The length that a target would add after one of the vehicle's stops."""
    link = routes.links[unsigned(after)]
    via = length(network, vehicle, after, target) + length(network, vehicle, target, link.next)
    return via - link.leg
