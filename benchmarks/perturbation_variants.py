"""Why does the perturbation gain less here than in the paper? Try other readings of the stage.

python benchmarks/perturbation_variants.py DATA/paper_style [SEEDS]
"""

import math
import sys
from pathlib import Path
from random import Random

import pandas as pd
from paper_methods import read_cases

from mdtsp.problem.plan import route_times
from mdtsp.solvers.options import checked_options
from mdtsp.solvers.run import Run
from mdtsp.solvers.three_stage.depots import with_moved_depots
from mdtsp.solvers.three_stage.load_balancing import balance_load
from mdtsp.solvers.three_stage.local_search import IMPROVED, local_search
from mdtsp.solvers.three_stage.perturbation import MOST_FAILURES, TURN, radii
from mdtsp.solvers.tours import TourSolver

VARIANTS = {
    "as published": {},
    "new random angles each round": {"redraw": True},
    "radius not divided by speed": {"undivided": True},
    "go on from a failed round's plan": {"wander": True},
    "local search again at the true depots": {"search_again": True},
    "that, and radius not divided": {"search_again": True, "undivided": True},
}


def makespan(travel, plan):
    return max(route_times(travel, plan))


def perturb(travel, best, tours, draw, redraw=0, undivided=0, wander=0, search_again=0):
    plan, failures = best, 0
    angles = [math.tau * draw.random() for _ in plan]
    stretch = travel.pace.max() / travel.pace if undivided else [1] * len(plan)
    while failures < MOST_FAILURES:
        lengths = [each * by for each, by in zip(radii(travel, plan), stretch, strict=True)]
        moved = with_moved_depots(travel, lengths, angles)
        candidate = tours.plan(travel, local_search(moved, tours.plan(moved, plan), tours))
        if search_again:
            candidate = local_search(travel, candidate, tours)
        failures += 1
        if makespan(travel, candidate) < makespan(travel, best) * IMPROVED:
            best, failures = candidate, 0
        plan = candidate if wander else best
        angles = [math.tau * draw.random() if redraw else angle + TURN for angle in angles]
    return best


def measure(folder, seeds):
    for instance, optimum, _ in read_cases(folder):
        run = Run(instance, "three-stage", checked_options(time_limit=math.inf))
        travel = run.travel
        with TourSolver(run) as tours:
            for seed in range(seeds):
                draw = Random(seed)
                start = local_search(travel, tours.plan(travel, balance_load(travel, draw)), tours)
                plans, state = {"no perturbation": start}, draw.getstate()
                for name, changes in VARIANTS.items():
                    draw.setstate(state)
                    plans[name] = perturb(travel, start, tours, draw, **changes)
                for name, plan in plans.items():
                    yield name, seed, 100 * (makespan(travel, plan) / optimum - 1)


if __name__ == "__main__":
    if len(sys.argv) not in (2, 3):
        sys.exit(__doc__)
    rows = measure(Path(sys.argv[1]), int(sys.argv[2]) if len(sys.argv) == 3 else 3)
    runs = pd.DataFrame(rows, columns=["variant", "seed", "deviation"])
    table = runs.pivot_table("deviation", "variant", "seed", sort=False)
    table["mean"] = table.mean(axis=1)
    table["within 2%"] = (runs.deviation <= 2).groupby(runs.variant).mean() * 100
    print("Mean deviation from the optimum in percent, by seed", table.round(2), sep="\n")
