"""The three-stage heuristic of Kumar, Rathinam, Darbha and Bihl.

`three-stage` is the published text, which people come to study, so it is not to be improved.
`three-stage-plus` changes the last stage in the way that best fits the published tables.
docs/paper-methods.md records what was decided where the paper is silent.
"""

from collections.abc import Iterator
from random import Random

from mdtsp.problem import InputError, Plan, Travel
from mdtsp.problem.evidence import StoppedBy
from mdtsp.solvers.refusals import BEYOND_THE_PAPER, refuse_fields
from mdtsp.solvers.run import Run
from mdtsp.solvers.three_stage.depots import can_move_depots
from mdtsp.solvers.three_stage.load_balancing import balance_load
from mdtsp.solvers.three_stage.local_search import local_search
from mdtsp.solvers.three_stage.perturbation import AS_PUBLISHED, PLUS, Variant, perturb
from mdtsp.solvers.tours import TourSolver

# The first stage cannot be cut short; within these limits it takes about a second.
MOST_TARGETS = 2_000
MOST_PAIRS = 20_000  # of a target and a vehicle
_VARIANTS = {"three-stage": AS_PUBLISHED, "three-stage-plus": PLUS}


def prepare() -> None:
    """Importing this module has loaded all that it needs."""


def solve(run: Run) -> StoppedBy:
    method = run.method
    _refuse_unsupported(run.travel, method)
    if run.start is not None:
        run.warn(f"{method} builds its own first plan; a warm start is returned only if better.")
    with TourSolver(run) as tours:
        began = run.elapsed()
        for name, plan in stages(run.travel, tours, run.options.seed, _VARIANTS[method]):
            run.record_stage(name, plan, run.elapsed() - began)
            run.offer(plan)
            began = run.elapsed()
        if tours.must_stop():
            run.warn(f"{method} was cut short, so its last stage shown may be unfinished.")
    return run.stop_reason() or "finished"


def stages(
    travel: Travel, tours: TourSolver, seed: int, variant: Variant = AS_PUBLISHED
) -> Iterator[tuple[str, Plan]]:
    """Yield each stage's name and plan. A stage that must stop yields its best so far."""
    draw = Random(seed)
    plan = tours.plan(travel, balance_load(travel, draw))
    yield "load_balancing", plan
    if tours.must_stop():
        return
    plan = local_search(travel, plan, tours)
    yield "local_search", plan
    if tours.must_stop() or not can_move_depots(travel):
        return
    yield "perturbation", perturb(travel, plan, tours, draw, variant)


def _refuse_unsupported(travel: Travel, method: str) -> None:
    instance = travel.instance
    refuse_fields(travel, method, ["max_time", "profile", *BEYOND_THE_PAPER])
    if instance.kind == "matrix":
        raise InputError(
            f"distances: {method} moves depots about the map, which a distance matrix does "
            "not allow. Use auto or milp, or give coordinates alone."
        )
    targets, vehicles = len(instance.targets), len(instance.vehicles)
    most = min(MOST_TARGETS, MOST_PAIRS // vehicles)
    if targets > most:
        raise InputError(
            f"targets: {method} takes at most {most:,} with a fleet of {vehicles:,}, "
            f"not {targets:,}. Use auto or search."
        )
