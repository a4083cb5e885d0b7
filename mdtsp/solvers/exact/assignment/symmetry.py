"""Of the plans that differ only by swapping like vehicles or like targets, the tree needs one."""

from mdtsp.solvers.compiled.jit import inline
from mdtsp.solvers.exact.assignment.state import NOT_BARRED, Partial, Tree


@inline
def has_idle_twin(tree: Tree, plan: Partial, vehicle: int) -> bool:
    """Whether the vehicle is idle, and so is an earlier one that is the same in every respect."""
    twin = tree.vehicles[vehicle].twin
    if plan.load[vehicle].count == 0:
        for other in range(twin, vehicle):
            if tree.vehicles[other].twin == twin and plan.load[other].count == 0:
                return True
    return False


@inline
def bar_earlier_children(tree: Tree, plan: Partial, target: int) -> None:
    """A vehicle that this level has tried its target on need get none that is interchangeable."""
    depth, kind = tree.cursor[0].depth, tree.targets[target].kind
    for child in range(tree.levels[depth].child):
        tried = tree.children[depth, child]
        tree.barred[tried, kind] = depth
        if plan.load[tried].count == 0:
            for vehicle, own in enumerate(tree.vehicles):
                if own.twin == tree.vehicles[tried].twin and plan.load[vehicle].count == 0:
                    tree.barred[vehicle, kind] = min(tree.barred[vehicle, kind], depth)


@inline
def lift_bars(tree: Tree, target: int) -> None:
    """Undo `bar_earlier_children`."""
    depth, kind = tree.cursor[0].depth, tree.targets[target].kind
    for vehicle in range(len(tree.vehicles)):
        if tree.barred[vehicle, kind] == depth:
            tree.barred[vehicle, kind] = NOT_BARRED


@inline
def is_barred(tree: Tree, vehicle: int, target: int) -> bool:
    return tree.barred[vehicle, tree.targets[target].kind] != NOT_BARRED
