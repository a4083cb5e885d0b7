"""A visitor's instance and its history. Every change is a step, even an unfinished one."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

from mdtsp.dashboard.editing.checking import Fault, checked
from mdtsp.dashboard.editing.depots import changes_of_role, with_depot_rows
from mdtsp.dashboard.editing.rows import Tables, tables_of
from mdtsp.formats.contents import Fields
from mdtsp.problem import InputError, Instance
from mdtsp.problem.errors import quote

_MOST_UNDONE = 200
_MOST_KEPT_VALUES = 4_000_000  # of rows and matrices, in all but the newest of those steps
_VALUES_A_ROW = 40
_MOST_NOTICES = 4


@dataclass(frozen=True)
class Step:
    description: str
    tables: Tables
    instance: Instance  # from the latest tables that had no faults
    target_keys: tuple[str, ...]  # the rows of that instance's targets
    faults: Sequence[Fault] = ()


class Editor:
    """Hold the visitor's lock while changing it."""

    def __init__(self, instance: Instance, check_size: Callable[[Instance], None]) -> None:
        self._check_size = check_size
        self.step = _first_step(instance, None)
        self.earlier: list[Step] = []
        self.undone: list[Step] = []
        self.notices: list[str] = []  # what edits did besides the obvious, or could not do
        self.last_received: dict[str, int] = {}  # the number of a browser's edit, by its sender

    @property
    def tables(self) -> Tables:
        return self.step.tables

    def use(self, instance: Instance, file_targets: Sequence[Fields] | None = None) -> None:
        """Replace the instance, or raise `InputError` if the host does not allow it."""
        self._check_size(instance)
        last = self.step
        if instance == last.instance and not last.faults and file_targets is None:
            return
        self._take(_first_step(instance, file_targets))
        self.notices = []
        if last.faults or last.instance is not last.tables.original:
            self.tell(
                f"This replaced your edited {quote(last.instance.name)}. Undo brings it back."
            )

    def edit(self, description: str, change: Callable[..., Tables], *arguments: Any) -> None:
        """Make `change(tables, *arguments)` a step, or tell the visitor why it cannot be one."""
        last = self.step
        try:
            tables = change(last.tables, *arguments)
        except InputError as error:
            self.tell(f"Could not {description}: {error}")
            return
        if (tables.vehicles, tables.places) == (last.tables.vehicles, last.tables.places):
            return
        outcome = checked(tables, self._check_size)
        if isinstance(outcome, Instance):
            self._take(Step(description, tables, outcome, tuple(tables.targets)))
        else:
            self._take(replace(last, description=description, tables=tables, faults=outcome))
        self.notices = [own for own in self.notices if not own.startswith(("Undone", "Redone"))]
        self.tell(*changes_of_role(last.tables, tables))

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

    def _take(self, step: Step) -> None:
        earlier = [*self.earlier, self.step][-_MOST_UNDONE:]
        while _size(earlier[:-1], beside=step) > _MOST_KEPT_VALUES:
            del earlier[0]
        self.earlier, self.step, self.undone = earlier, step, []


def _first_step(instance: Instance, file_targets: Sequence[Fields] | None) -> Step:
    tables = tables_of(instance)
    keys = tuple(tables.targets)
    description = f"open {quote(instance.name)}"
    return Step(description, with_depot_rows(tables, file_targets), instance, keys)


def _size(steps: Sequence[Step], beside: Step) -> int:
    matrices = {
        id(matrix): matrix.size
        for step in steps
        if (matrix := step.instance.distances) is not None
        and matrix is not beside.instance.distances
    }
    rows = sum(len(step.tables.places) + len(step.tables.vehicles) for step in steps)
    return _VALUES_A_ROW * rows + sum(matrices.values())
