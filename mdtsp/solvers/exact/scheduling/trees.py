"""Which trees of cases suit an instance, and which tree to work on next."""

from functools import cache
from typing import Protocol

import numpy as np

from mdtsp.problem.travel import sorties_of
from mdtsp.solvers.compiled.arrays import Numbers
from mdtsp.solvers.exact.assignment.state import Model
from mdtsp.solvers.exact.bounds.shortest_paths import Shortest
from mdtsp.solvers.exact.cases.choosing import Chooser
from mdtsp.solvers.exact.cases.completion import Completion
from mdtsp.solvers.exact.cases.splitting import Splitter
from mdtsp.solvers.exact.cases.tree import CaseTree
from mdtsp.solvers.exact.covering.kinds import Kinds
from mdtsp.solvers.exact.covering.relaxation import FIRST_NEIGHBOURS, SortieRelaxation
from mdtsp.solvers.exact.cutting.fleet import Fleet
from mdtsp.solvers.exact.cutting.relaxation import LegRelaxation
from mdtsp.solvers.run import Run

_MOST_CELLS = 6e6  # kinds times pairs of targets
_MOST_KINDS = 64
_MOST_PROVABLE = 130  # targets; with more, branch and cut goes for the bound alone
# Targets in the average sortie, up to which covering is quick enough: for a proof, and for a bound.
_SHORT_ROUTE, _SHORT_SORTIE = 12, 32
_CUTTING_ROOT = 5e5  # steps, for each kind and target
_COVERING_ROOT = 2e4  # steps, for each kind and pair of targets
_LEAST_SHARE, _TRIAL = 0.03, 3e8  # of the work, and steps, that a tree gets before it is judged
_FAVOUR = 4  # half the gap earns 2 to this power times the work


class Tree(Protocol):
    is_stuck: bool
    spent: float

    @property
    def bound(self) -> float: ...

    @property
    def is_at_root(self) -> bool: ...

    def work(self, thread: int) -> float: ...

    def steps_to_refute(self, threshold: float) -> float: ...


def branch_and_cut(run: Run, model: Model, kind_of: Numbers, is_proving: bool) -> CaseTree:
    travel = run.travel
    fleet = cache(lambda: Fleet(travel, model, kind_of, run.makespan))
    chooser = cache(lambda: Chooser(travel, model, fleet().firsts, bool(travel.service.any())))

    def new_splitter() -> Splitter:
        relaxation = LegRelaxation(travel, fleet(), is_proving)
        return Splitter(relaxation, Completion(run, model), chooser())

    return CaseTree(run, new_splitter, _CUTTING_ROOT * (kind_of.max() + 1) * travel.target_count)


def branch_and_price(run: Run, model: Model, shortest: Shortest, is_in_sorties: bool) -> CaseTree:
    travel = run.travel
    kinds = cache(lambda: Kinds(travel, shortest))
    chooser = cache(lambda: Chooser(travel, model, kinds().firsts, is_counting=False))

    def new_splitter() -> Splitter:
        relaxation = SortieRelaxation(run, kinds(), is_in_sorties)
        return Splitter(relaxation, Completion(run, model), chooser())

    pairs = (travel.kinds().max() + 1) * travel.target_count**2
    return CaseTree(run, new_splitter, _COVERING_ROOT * pairs)


def case_trees(run: Run, model: Model, shortest: Shortest, steps: float) -> list[CaseTree]:
    """Those that the shape of the best plan suits, and whose root takes at most so many steps."""
    travel, trees = run.travel, []
    count, kind_of = travel.target_count, travel.kinds()
    if (kinds := kind_of.max() + 1) > _MOST_KINDS or kinds * count**2 > _MOST_CELLS:
        return []
    routes = [sorties_of(route) for route in run.plan or () if route]
    sorties = sum(map(len, routes))
    is_in_sorties = sorties > len(routes)
    if not is_in_sorties and count <= _MOST_PROVABLE and travel.vehicle_count <= _MOST_KINDS:
        trees.append(branch_and_cut(run, model, np.arange(travel.vehicle_count), is_proving=True))
    elif not is_in_sorties and travel.vehicle_count > 1:
        trees.append(branch_and_cut(run, model, kind_of, is_proving=False))
    is_short = count <= sorties * (_SHORT_SORTIE if is_in_sorties else _SHORT_ROUTE)
    if is_short and not _has_free_cycles(model):
        trees.append(branch_and_price(run, model, shortest, is_in_sorties))
    return [tree for tree in trees if tree.steps_to_refute(0.0) <= steps]


def _has_free_cycles(model: Model) -> bool:
    """Whether a path could circle in no time among more targets than it remembers."""
    (free,) = np.nonzero(model.service == 0)
    at_one_place = (model.direct[:, free[:, None], free] == 0).sum(axis=2)
    return bool(at_one_place.max(initial=0) > FIRST_NEIGHBOURS + 1)


def by_promise(trees: list[Tree], known: float, top: float) -> list[Tree]:
    """In the order in which to work on them. The smaller a tree's own gap, the more work it gets.

    One that has no bound yet is taken to have the best `known`.
    """
    trees = [tree for tree in trees if not tree.is_stuck]
    total = sum(tree.spent for tree in trees)

    def rank(tree: Tree) -> tuple[bool, float]:
        trial = min(_TRIAL, total / 3) if isinstance(tree, CaseTree) else 0.0
        gap = max(0.0, 1 - (tree.bound or known) / top) if top > 0 else 0.0
        return tree.spent >= max(_LEAST_SHARE * total, trial), tree.spent * gap**_FAVOUR

    return sorted(trees, key=rank)
