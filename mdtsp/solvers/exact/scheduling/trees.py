"""Which trees of cases suit an instance, and which tree to work on next."""

import math
from functools import cache
from typing import Protocol

import numpy as np

from mdtsp.problem import Travel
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
from mdtsp.solvers.exact.cutting.relaxation import LegRelaxation
from mdtsp.solvers.exact.cutting.scaled_instance import ScaledInstance
from mdtsp.solvers.run import Run
from mdtsp.solvers.tolerances import top_threshold

_MOST_CELLS = 6e6  # kinds times pairs of targets
_MOST_KINDS = 64
_MOST_PROVABLE = 130  # targets; with more, branch and cut goes for the bound alone
# Targets in the average sortie, up to which covering is quick enough: for a proof, and for a bound.
_SHORT_ROUTE, _SHORT_SORTIE = 12, 32
_SPARSE = 0.3  # of all legs; with fewer to use, routes may be half as long again
_CUTTING_ROOT = 5e5  # steps, for each kind and target
_COVERING_ROOT = 2e4  # steps, for each kind and pair of targets
# What a tree gets whatever its gap: a share of the work, and a larger one of its first steps.
_LEAST_FOR_CASES, _LEAST_FOR_ASSIGNMENT = 0.15, 0.03
_TRIAL, _GEOMETRIC_TRIAL = 3e8, 8e8
_MOST_GEOMETRIC = 90  # targets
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
    scaled = cache(lambda: ScaledInstance(travel, model, kind_of, run.makespan))
    chooser = cache(lambda: Chooser(travel, model, scaled().firsts, bool(travel.service.any())))

    def new_splitter() -> Splitter:
        relaxation = LegRelaxation(travel, scaled(), is_proving)
        return Splitter(relaxation, Completion(run, model), chooser())

    root_steps = _CUTTING_ROOT * (kind_of.max() + 1) * travel.target_count
    return CaseTree(run, new_splitter, root_steps, is_minor=False)


def branch_and_price(run: Run, model: Model, shortest: Shortest, is_in_sorties: bool) -> CaseTree:
    travel = run.travel
    kinds = cache(lambda: Kinds(travel, shortest))
    chooser = cache(lambda: Chooser(travel, model, kinds().firsts, is_counting=False))

    def new_splitter() -> Splitter:
        relaxation = SortieRelaxation(run, kinds(), is_in_sorties)
        return Splitter(relaxation, Completion(run, model), chooser())

    kind_count = int(travel.kinds().max()) + 1
    root_steps = _COVERING_ROOT * kind_count * travel.target_count**2
    # With one kind it has only legs to branch on, and its threads would mostly wait for Python.
    return CaseTree(run, new_splitter, root_steps, is_minor=kind_count == 1)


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
    is_sparse = (
        model.direct[:, :count, :count] * travel.pace.min() <= run.makespan
    ).mean() < _SPARSE
    longest = _SHORT_SORTIE if is_in_sorties else _SHORT_ROUTE * (1 + is_sparse / 2)
    if count <= sorties * longest and not _has_free_cycles(model):
        trees.append(branch_and_price(run, model, shortest, is_in_sorties))
    return [tree for tree in trees if tree.steps_to_refute(0.0) <= steps]


def _has_free_cycles(model: Model) -> bool:
    """Whether a path could circle in no time among more targets than it remembers."""
    (free,) = np.nonzero(model.service == 0)
    at_one_place = (model.direct[:, free[:, None], free] == 0).sum(axis=2)
    return bool(at_one_place.max(initial=0) > FIRST_NEIGHBOURS + 1)


def _is_geometric(travel: Travel) -> bool:
    """Whether geometry alone decides. The assignment tree then ends sooner than it seems to."""
    is_plain = not (travel.service.any() or travel.is_open_end.any())
    is_small = travel.target_count <= _MOST_GEOMETRIC
    return is_plain and is_small and all(network.is_geometric for network in travel.networks)


def by_promise(trees: list[Tree], run: Run) -> list[Tree]:
    """In the order in which to work on them. The smaller a tree's own gap, the more work it gets.

    One that has no bound yet is taken to have the run's.
    """
    trees, top = [tree for tree in trees if not tree.is_stuck], top_threshold(run)
    total = sum(tree.spent for tree in trees)
    has_both = sum(isinstance(tree, CaseTree) for tree in trees) > 1
    first_steps = _GEOMETRIC_TRIAL if _is_geometric(run.travel) else 0.0

    def rank(tree: Tree) -> tuple[bool, float]:
        if isinstance(tree, CaseTree):
            if tree.spent < max(_LEAST_FOR_CASES * total, min(_TRIAL, total / 3)):
                return False, tree.spent
            if tree.is_minor and has_both and not tree.is_at_root:
                return True, math.inf
        elif tree.spent < max(_LEAST_FOR_ASSIGNMENT * total, min(first_steps, 0.8 * total)):
            return False, 0.0
        gap = max(0.0, 1 - (tree.bound or run.lower_bound or 0.0) / top) if top > 0 else 0.0
        return True, tree.spent * gap**_FAVOUR

    return sorted(trees, key=rank)
