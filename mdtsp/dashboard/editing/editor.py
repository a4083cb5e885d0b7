"""A visitor's instance and its history. Every change is a step, even an unfinished one."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from mdtsp.dashboard.editing.airspace import with_zones_drawn
from mdtsp.dashboard.editing.checking import NO_ROAD_TIMES, Fault, checked
from mdtsp.dashboard.editing.depots import changes_of_role, with_depot_rows
from mdtsp.dashboard.editing.reach import OutOfReach, out_of_reach
from mdtsp.dashboard.editing.rows import Tables, tables_of
from mdtsp.dashboard.limits import Limits
from mdtsp.formats.contents import Fields
from mdtsp.problem import InputError, Instance
from mdtsp.problem.errors import quote

_MOST_UNDONE = 200
_MOST_KEPT_VALUES = 4_000_000  # of rows and matrices, in all but the newest of those steps
_VALUES_A_ROW = 40
_VALUES_A_CORNER = 10
_MOST_NOTICES = 4
_PASSING_NOTICES = ("Undone", "Redone", "Fetched")  # the next edit outdates these


@dataclass(frozen=True)
class Step:
    description: str
    tables: Tables
    instance: Instance  # from the latest tables that had no faults, but perhaps for road times
    target_keys: tuple[str, ...]  # the rows of that instance's targets
    faults: Sequence[Fault] = ()
    file_warnings: Sequence[str] = ()  # of reading it, until an edit may have outdated them

    @property
    def awaits_roads(self) -> bool:
        """Whether road times are all that it lacks."""
        return NO_ROAD_TIMES in self.faults

    @cached_property
    def out_of_reach(self) -> OutOfReach | None:
        return out_of_reach(self.instance)


class Editor:
    """Hold the visitor's lock while changing it."""

    def __init__(self, instance: Instance, limits: Limits) -> None:
        self._limits = limits
        self.step = _first_step(instance, None, {})
        self.earlier: list[Step] = []
        self.undone: list[Step] = []
        self.notices: list[str] = []  # what edits did besides the obvious, or could not do
        self.last_received: dict[str, int] = {}  # the number of a browser's edit, by its sender

    @property
    def tables(self) -> Tables:
        return self.step.tables

    def use(
        self,
        instance: Instance,
        file_targets: Sequence[Fields] | None = None,
        road_users: Mapping[str, str] | None = None,
        file_warnings: Sequence[str] = (),
    ) -> None:
        """Replace the instance, or raise `InputError` if the host does not allow it.

        Where road times are missing, the instance and `road_users` come from a `Draft`.
        """
        self._limits.check_size(instance, (road_users or {}).values())
        last = self.step
        if instance == last.instance and not last.faults and file_targets is None:
            return
        first = _first_step(instance, file_targets, road_users or {})
        self._push(replace(first, file_warnings=file_warnings))
        self.notices = []
        if last.faults or last.instance is not last.tables.original:
            self.tell(
                f"This replaced your edited {quote(last.instance.name)}. Undo brings it back."
            )

    def edit(self, description: str, change: Callable[..., Tables], *arguments: Any) -> None:
        """Make `change(tables, *arguments)` a step, or tell the visitor why it cannot be one."""
        try:
            self.take(description, change(self.tables, *arguments))
        except InputError as error:
            self.tell(f"Could not {description}: {error}")

    def take(self, description: str, tables: Tables) -> None:
        """Make these tables a step, if they differ."""
        last = self.step
        if _contents(tables) == _contents(last.tables):
            return
        self._push(self._next_step(description, with_zones_drawn(tables)))
        self.notices = [own for own in self.notices if not own.startswith(_PASSING_NOTICES)]
        self.tell(*changes_of_role(last.tables, tables))

    def complete(self, tables: Tables) -> None:
        """Give the step what it lacked. Undo could not pass a step of its own for that."""
        completed = self._next_step(self.step.description, tables)
        self.step = replace(completed, file_warnings=self.step.file_warnings)

    def undo(self) -> None:
        if self.earlier:
            self.notices = [f"Undone: {self.step.description}."]
            self.undone.append(self.step)
            self.step = self.earlier.pop()

    def redo(self) -> None:
        if self.undone:
            self.earlier.append(self.step)
            self.step = self.undone.pop()
            self.notices = [f"Redone: {self.step.description}."]

    def tell(self, *notices: str) -> None:
        older = [own for own in self.notices if own not in notices]
        self.notices = [*older, *notices][-_MOST_NOTICES:]

    def _next_step(self, description: str, tables: Tables) -> Step:
        instance, faults = checked(tables, self._limits)
        if instance is None:
            return replace(self.step, description=description, tables=tables, faults=faults)
        return Step(description, tables, instance, tuple(tables.targets), faults)

    def _push(self, step: Step) -> None:
        earlier = [*self.earlier, self.step][-_MOST_UNDONE:]
        while _size(earlier[:-1], beside=step) > _MOST_KEPT_VALUES:
            del earlier[0]
        self.earlier, self.step, self.undone = earlier, step, []


def _first_step(
    instance: Instance, file_targets: Sequence[Fields] | None, road_users: Mapping[str, str]
) -> Step:
    tables = tables_of(instance, road_users)
    keys, faults = tuple(tables.targets), [NO_ROAD_TIMES] if road_users else []
    description = f"open {quote(instance.name)}"
    return Step(description, with_depot_rows(tables, file_targets), instance, keys, faults)


def _contents(tables: Tables) -> tuple[object, ...]:
    return tables.vehicles, tables.places, tables.profiles


def _size(steps: Sequence[Step], beside: Step) -> int:
    shared = _large_parts(beside)
    parts = {key: size for step in steps for key, size in _large_parts(step).items()}
    rows = sum(len(step.tables.places) + len(step.tables.vehicles) for step in steps)
    return _VALUES_A_ROW * rows + sum(size for key, size in parts.items() if key not in shared)


def _large_parts(step: Step) -> dict[int, int]:
    """How many values each table and set of zones holds, by its identity."""
    profiles = step.tables.profiles
    spare = [table for own in profiles.tabled.values() for table in own.tables().values()]
    parts = {id(table): table.size for table in (*step.instance.tables(), *spare)}
    for own in profiles.airspaces.values():
        parts[id(own.zones)] = _VALUES_A_CORNER * sum(map(len, own.zones))
        parts[id(own.source)] = _VALUES_A_CORNER * own.source.corners if own.source else 0
    return parts
