"""The Instance page's hold on a visitor's instance: every change can be undone."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from mdtsp.dashboard.visitor import Visitor
from mdtsp.problem import InputError, Instance

_MOST_UNDONE = 20
_MOST_KEPT_VALUES = 2_000_000  # targets and matrix cells, in all but the newest of those


@dataclass
class Editor:
    visitor: Visitor
    history: list[Instance] = field(default_factory=list)
    refusal: str | None = None  # why the last change was not made
    settings: dict[str, Any] = field(default_factory=dict)  # the generator's
    generated: Instance | None = None

    @property
    def instance(self) -> Instance:
        return self.visitor.instance

    def use(self, instance: Instance) -> None:
        """Replace the instance, or raise `InputError`."""
        previous = self.instance
        self.visitor.use_instance(instance)
        if instance != previous:
            self.history = [*self.history, previous][-_MOST_UNDONE:]
            while sum(map(_size, self.history[:-1])) > _MOST_KEPT_VALUES:
                del self.history[0]

    def attempt(self, change: Callable[..., Instance], *arguments: Any) -> None:
        """As `use(change(*arguments))`, but for a button: a refusal is kept, to be shown."""
        try:
            self.use(change(*arguments))
        except InputError as error:
            self.refusal = str(error)

    def undo(self) -> None:
        if self.history:
            self.visitor.use_instance(self.history.pop())


def editor_of(visitor: Visitor) -> Editor:
    return visitor.slot("instance", lambda: Editor(visitor))


def _size(instance: Instance) -> int:
    return 40 * len(instance.targets) + (
        0 if instance.distances is None else instance.distances.size
    )
