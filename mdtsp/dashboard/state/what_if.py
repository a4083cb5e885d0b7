"""The same targets with one vehicle fewer, or one more."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import chain, count, islice
from typing import NamedTuple, Self

from mdtsp.charts.what_if import Answer
from mdtsp.dashboard.jobs import Job, Outcome, Task
from mdtsp.problem import Instance, Position, Result, Travel, Vehicle
from mdtsp.problem.limits import MAX_VEHICLES
from mdtsp.solvers.fleet_size.fleets import with_vehicles

MOST_OF_A_KIND = 25
_NOTES = {"skipped": "Stopped", "failed": "Failed", "refused": "Refused"}


class Fleet(NamedTuple):
    vehicle: int
    is_added: bool
    instance: Instance | None  # None where a target would be left with no vehicle
    frees_targets: bool = False
    twins: tuple[int, ...] = ()


@dataclass
class WhatIf:
    fleets: list[Fleet]
    job: Job
    is_partial: bool  # whether there were more fleets than are tried

    @classmethod
    def start(
        cls, base: Result, free_pinned: bool, seconds: float, submit: Callable[[list[Task]], Job]
    ) -> Self:
        both = smaller_fleets(base.instance, free_pinned), larger_fleets(base.instance)
        fleets = [fleet for each in both for fleet in islice(each, MOST_OF_A_KIND)]
        is_partial = any(next(each, None) for each in both)
        options = {"time_limit": seconds, "threads": 1, "start": base}
        tasks = [Task(fleet.instance, "auto", options) for fleet in fleets if fleet.instance]
        return cls(fleets, submit(tasks), is_partial)

    def answers(self) -> list[Answer]:
        outcomes = iter(self.job.outcomes)
        return [
            _answer(fleet, next(outcomes))
            if fleet.instance
            else Answer(fleet.vehicle, False, None, "Impossible: targets are pinned to it")
            for fleet in self.fleets
        ]


def _answer(fleet: Fleet, outcome: Outcome) -> Answer:
    note = _NOTES.get(outcome.state, "…")
    return Answer(
        fleet.vehicle, fleet.is_added, outcome.result, note, fleet.frees_targets, fleet.twins
    )


def smaller_fleets(instance: Instance, free_pinned: bool) -> Iterator[Fleet]:
    """Without one vehicle of each kind. With `free_pinned`, anyone may take what only it could."""
    if len(instance.vehicles) == 1:
        return
    identical: dict[int, list[int]] = {}
    for number, kind in enumerate(Travel(instance).kinds().tolist()):
        identical.setdefault(kind, []).append(number)
    for gone, *twins in identical.values():
        pinned = (instance.vehicles[gone].id,)
        is_needed = any(target.vehicles == pinned for target in instance.targets)
        if is_needed and not free_pinned:
            yield Fleet(gone, False, None)
            continue
        others = tuple(number for number in range(len(instance.vehicles)) if number != gone)
        yield Fleet(gone, False, with_vehicles(instance, others), is_needed, tuple(twins))


def larger_fleets(instance: Instance) -> Iterator[Fleet]:
    """The fleet with a copy of each vehicle that no other at its depot is as good as."""
    vehicles = instance.vehicles
    if len(vehicles) >= MAX_VEHICLES:
        return
    alike: dict[tuple[Position, str | None], list[int]] = {}
    for number, vehicle in enumerate(vehicles):
        best = alike.setdefault((vehicle.depot, vehicle.profile), [])
        if not any(_is_as_good(vehicles[other], vehicle) for other in best):
            best[:] = [other for other in best if not _is_as_good(vehicle, vehicles[other])]
            best.append(number)
    taken = {vehicle.id for vehicle in vehicles}
    name = next(name for number in count(1) if (name := f"extra {number}") not in taken)
    for number in chain.from_iterable(alike.values()):
        larger = replace(instance, vehicles=(*vehicles, vehicles[number]._replace(id=name)))
        yield Fleet(number, True, larger)


def _is_as_good(vehicle: Vehicle, other: Vehicle) -> bool:
    """Of two that travel alike, the faster is not the better if its endurance is shorter."""

    def merits(own: Vehicle) -> tuple[float, ...]:
        limits = (math.inf if each is None else each for each in (own.endurance, own.max_targets))
        turnaround = own.turnaround if own.endurance else 0.0
        return own.speed, *limits, -turnaround, -own.start_time, -own.service_factor

    return all(a >= b for a, b in zip(merits(vehicle), merits(other), strict=True))
