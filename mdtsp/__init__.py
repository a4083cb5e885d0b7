"""Split targets among vehicles so that the last one finishes as early as possible."""

from importlib import import_module
from types import ModuleType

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
    "read",
    "solve",
]


def __getattr__(name: str) -> ModuleType:
    """Import these on first use, so that `import mdtsp` stays quick."""
    if name in ("samples", "study"):
        return import_module(f"mdtsp.{name}")
    raise AttributeError(f"module 'mdtsp' has no attribute {name!r}")
