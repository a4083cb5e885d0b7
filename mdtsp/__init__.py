"""Split targets among vehicles so that the last one finishes as early as possible."""

from importlib import import_module
from typing import TYPE_CHECKING

from mdtsp.formats import read
from mdtsp.plans import evaluate, solve
from mdtsp.problem import InputError, Instance, Result, generate
from mdtsp.solvers import Progress
from mdtsp.solvers.fleet_size import fewest_vehicles

__all__ = [
    "InputError",
    "Instance",
    "Progress",
    "Result",
    "evaluate",
    "fewest_vehicles",
    "generate",
    "plot",
    "read",
    "solve",
    "write",
]

# So that `import mdtsp` stays quick. By name: the module that has it, or is it.
_ON_FIRST_USE = {
    "plot": "charts.plot",
    "write": "saving.writing",
    "samples": "samples",
    "study": "study",
}


def __dir__() -> list[str]:
    return [*globals(), *_ON_FIRST_USE]


if TYPE_CHECKING:
    from mdtsp import samples as samples
    from mdtsp import study as study
    from mdtsp.charts.plot import plot
    from mdtsp.saving.writing import write
else:

    def __getattr__(name: str) -> object:
        if name not in _ON_FIRST_USE:
            raise AttributeError(f"module 'mdtsp' has no attribute {name!r}")
        module = import_module(f"mdtsp.{_ON_FIRST_USE[name]}")
        return module if name == _ON_FIRST_USE[name] else getattr(module, name)
