"""What a change to a sortie does to its vehicle: to its time, and to the rules that it must keep.

The rules are endurance, `max_targets` and no way. The walk may break them, each at a price of
its own. An instance with none of them, and with one sortie a vehicle, never comes here.
"""

from typing import NamedTuple

from mdtsp.solvers.compiled.arrays import Record
from mdtsp.solvers.compiled.jit import inline, kernel
from mdtsp.solvers.compiled.network import Network, legs_with_no_way
from mdtsp.solvers.search.kernels.pricing import cost_of_change
from mdtsp.solvers.search.kernels.state import Routes

_DEAREST = 1e9  # a rule's price, over its least
_RELIEF = 0.6  # how fast a price falls while its rule is kept, over how fast it rises otherwise


class Effect(NamedTuple):
    """Changes to a vehicle's totals."""

    flying: float  # the time within sorties
    overrun: float  # the time beyond endurance
    barred: float  # legs with no way
    targets: int
    outings: int  # sorties before the last that have targets
    last_targets: int


@inline
def effect_on(
    network: Network, vehicle: Record, sortie: Record, length: float, service: float, targets: int
) -> Effect:
    """Of adding so much length, service and targets to one of the vehicle's sorties."""
    barred = 0.0
    if 2 * abs(length) > network.no_way:
        barred = legs_with_no_way(network, length)
        length -= barred * network.no_way
    flying = length * vehicle.pace + service * vehicle.service_factor
    over = sortie.time - vehicle.endurance
    overrun = max(0.0, over + flying) - max(0.0, over)
    if sortie.is_last:
        return Effect(flying, overrun, barred, targets, 0, targets)
    opened = min(1, sortie.targets + targets) - min(1, sortie.targets)
    return Effect(flying, overrun, barred, targets, opened, 0)


@inline
def both(one: Effect, other: Effect) -> Effect:
    return Effect(
        one.flying + other.flying,
        one.overrun + other.overrun,
        one.barred + other.barred,
        one.targets + other.targets,
        one.outings + other.outings,
        one.last_targets + other.last_targets,
    )


@inline
def _waiting(vehicle: Record, outings: int, last_targets: int) -> float:
    """The time at the depot: before the first sortie, and between sorties."""
    flies_last = last_targets > 0 or vehicle.ends_elsewhere or (vehicle.has_own_end and outings > 0)
    flown = outings + (1 if flies_last else 0)
    return vehicle.start_time + vehicle.turnaround * (flown - 1) if flown else 0.0


@inline
def cost_of(walk: Record, vehicle: Record, effect: Effect, floor: float) -> float:
    outings, last_targets = (
        vehicle.outings + effect.outings,
        vehicle.last_targets + effect.last_targets,
    )
    change = effect.flying + (_waiting(vehicle, outings, last_targets) - vehicle.waiting)
    surplus = vehicle.targets - vehicle.max_targets
    fines = walk.overrun_price * effect.overrun + walk.no_way_price * effect.barred
    fines += walk.surplus_price * (max(0, surplus + effect.targets) - max(0, surplus))
    return cost_of_change(walk, vehicle, change, floor) + fines


@inline
def take_effect(vehicle: Record, sortie: Record, effect: Effect) -> None:
    vehicle.long_sorties -= sortie.time > vehicle.endurance
    sortie.time += effect.flying
    sortie.targets += effect.targets
    vehicle.long_sorties += sortie.time > vehicle.endurance
    vehicle.overrun += effect.overrun
    vehicle.barred += effect.barred
    vehicle.targets += effect.targets
    vehicle.outings += effect.outings
    vehicle.last_targets += effect.last_targets
    waiting = _waiting(vehicle, vehicle.outings, vehicle.last_targets)
    vehicle.time += effect.flying + (waiting - vehicle.waiting)
    vehicle.waiting = waiting


@kernel
def tally(routes: Routes, owner: int) -> None:
    """Recompute a vehicle's totals from its sorties, which are up to date."""
    vehicle = routes.vehicles[owner]
    vehicle.time = vehicle.overrun = vehicle.barred = 0.0
    vehicle.targets = vehicle.outings = vehicle.long_sorties = 0
    for index in range(vehicle.first_sortie, vehicle.last_sortie + 1):
        sortie = routes.sorties[index]
        vehicle.time += sortie.time
        vehicle.overrun += max(0.0, sortie.time - vehicle.endurance)
        vehicle.long_sorties += sortie.time > vehicle.endurance
        vehicle.barred += sortie.barred
        vehicle.targets += sortie.targets
        vehicle.outings += sortie.targets > 0 and not sortie.is_last
    vehicle.last_targets = routes.sorties[vehicle.last_sortie].targets
    vehicle.waiting = _waiting(vehicle, vehicle.outings, vehicle.last_targets)
    vehicle.time += vehicle.waiting


@inline
def violation(walk: Record, vehicle: Record) -> float:
    """How far the vehicle is from keeping its rules, as a time: exactly 0 if it keeps them."""
    faults = vehicle.barred + max(0, vehicle.targets - vehicle.max_targets)
    overrun = max(vehicle.overrun, 1e-12 * vehicle.endurance) if vehicle.long_sorties else 0.0
    return overrun + faults * walk.fault_time


@inline
def spare_sortie(routes: Routes, owner: int) -> int:
    """One of the vehicle's empty sorties before its last; failing that, its last."""
    vehicle = routes.vehicles[owner]
    for index in range(vehicle.first_sortie, vehicle.last_sortie):
        if routes.sorties[index].targets == 0:
            return index
    return vehicle.last_sortie


@kernel
def reprice_rules(routes: Routes, rate: float) -> None:
    """Make a rule dearer while it is broken, and cheaper while it is kept."""
    walk = routes.walk
    is_overrun = is_barred = is_surplus = False
    for vehicle in routes.vehicles:
        if vehicle.movable:
            is_overrun |= vehicle.long_sorties > 0
            is_barred |= vehicle.barred > 0
            is_surplus |= vehicle.targets > vehicle.max_targets
    least = walk.least_rule_price
    walk.overrun_price = _adapted(walk.overrun_price, least, is_overrun, rate)
    walk.no_way_price = _adapted(walk.no_way_price, least * walk.fault_time, is_barred, rate)
    walk.surplus_price = _adapted(walk.surplus_price, least * walk.fault_time, is_surplus, rate)


@inline
def _adapted(price: float, least: float, is_broken: bool, rate: float) -> float:
    price = price * (1 + rate) if is_broken else price / (1 + _RELIEF * rate)
    return min(max(price, least), least * _DEAREST)
