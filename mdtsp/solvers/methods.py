"""The table of methods."""

from collections.abc import Callable
from importlib import import_module
from types import ModuleType
from typing import NamedTuple

from mdtsp.problem import Travel
from mdtsp.problem.errors import InputError, quote, suggest


class Method(NamedTuple):
    """A method's module has `solve(run) -> StoppedBy`, and `prepare()` to load or compile.

    Where it uses Numba, that is `prepare(is_general)`: for a fleet that `has_rules`, or not.
    """

    module: str
    summary: str
    libraries: tuple[str, ...]

    def load(self) -> ModuleType:
        return import_module(f"mdtsp.solvers.{self.module}")


METHODS = {
    "auto": Method("auto", "searches, and proves the optimum when it can", ("numba",)),
    "search": Method("search", "the fast heuristic", ("numba",)),
    "exact": Method("exact", "branch and bound on assignments", ("numba",)),
    "three-stage": Method("three_stage", "the paper's heuristic", ("pulp", "highspy", "elkai")),
    "three-stage-plus": Method(
        "three_stage",
        "the paper's heuristic, with a step that its text may have left out",
        ("pulp", "highspy", "elkai"),
    ),
    "lp-rounding": Method(
        "milp.rounding", "the paper's LP bound and its rounded plan", ("highspy", "elkai")
    ),
    "milp": Method(
        "milp.branch_and_cut", "the paper's branch and cut", ("gurobipy", "highspy", "elkai")
    ),
}


def find_method(name: str) -> Method:
    if not isinstance(name, str) or name not in METHODS:
        raise InputError(
            f"method: there is no method {quote(name)}.{suggest(name, METHODS)} "
            f"Choose from {', '.join(METHODS)}."
        )
    return METHODS[name]


_prepared: set[tuple[str, bool]] = set()


def prepare(
    name: str, announce: Callable[[], None] = lambda: None, travel: Travel | None = None
) -> None:
    """Load or compile all that a method needs, once a process, so that no clock counts it."""
    method = find_method(name)
    is_compiled, is_general = "numba" in method.libraries, False
    if travel is not None:
        travel.prepare(announce)
        is_general = is_compiled and travel.has_rules
    if (name, is_general) not in _prepared:
        announce()
        if is_compiled:
            method.load().prepare(is_general)
        else:
            method.load().prepare()
        _prepared.add((name, is_general))
