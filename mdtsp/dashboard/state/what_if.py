"""The same targets with one vehicle fewer, or one more."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain, count, islice
from typing import NamedTuple, Self

from mdtsp.charts.what_if import Answer
from mdtsp.dashboard.jobs import Job, Outcome, Task
from mdtsp.problem import Instance, Position, Result, Vehicle
from mdtsp.problem.limits import MAX_VEHICLES

MOST_OF_A_KIND = 25
_NOTES = {"skipped": "Stopped", "failed": "Failed", "refused": "Refused"}


class Fleet(NamedTuple):
    vehicle: int
    is_added: bool
    instance: Instance | None  # None where a target would be left with no vehicle
    frees_targets: bool = False


@dataclass
class WhatIf:
    fleets: list[Fleet]
    job: Job

    @classmethod
    def start(
        cls, base: Result, free_pinned: bool, seconds: float, submit: Callable[[list[Task]], Job]
    ) -> Self:
        fleets = [
            *islice(smaller_fleets(base.instance, free_pinned), MOST_OF_A_KIND),
            *islice(larger_fleets(base.instance), MOST_OF_A_KIND),
        ]
        options = {"time_limit": seconds, "threads": 1, "start": base}
        tasks = [Task(fleet.instance, "auto", options) for fleet in fleets if fleet.instance]
        return cls(fleets, submit(tasks))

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
    return Answer(fleet.vehicle, fleet.is_added, outcome.result, note, fleet.frees_targets)


def smaller_fleets(instance: Instance, free_pinned: bool) -> Iterator[Fleet]:
    """The fleet without each vehicle. With `free_pinned`, anyone may take what only it could."""
    if len(instance.vehicles) == 1:
        return
    for number, gone in enumerate(instance.vehicles):
        is_needed = any(target.vehicles == (gone.id,) for target in instance.targets)
        if is_needed and not free_pinned:
            yield Fleet(number, False, None)
            continue
        targets = tuple(
            target._replace(vehicles=_without(target.vehicles, gone.id))
            if target.vehicles and gone.id in target.vehicles
            else target
            for target in instance.targets
        )
        vehicles = instance.vehicles[:number] + instance.vehicles[number + 1 :]
        yield Fleet(number, False, replace(instance, vehicles=vehicles, targets=targets), is_needed)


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


def _without(names: Sequence[str], gone: str) -> tuple[str, ...] | None:
    return tuple(name for name in names if name != gone) or None
