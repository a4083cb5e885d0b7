"""Why does the perturbation gain less here than in the paper? Try other readings of the stage.

python benchmarks/perturbation_variants.py DATA/paper_style [--seeds 3] [--only again --only that]
"""

import argparse
import math
from pathlib import Path
from random import Random

import pandas as pd
from paper_methods import cell_of, read_cases

from mdtsp.problem.plan import route_times
from mdtsp.solvers.options import checked_options
from mdtsp.solvers.run import Run
from mdtsp.solvers.three_stage.depots import with_moved_depots
from mdtsp.solvers.three_stage.load_balancing import balance_load
from mdtsp.solvers.three_stage.local_search import IMPROVED, local_search
from mdtsp.solvers.three_stage.perturbation import AS_PUBLISHED, MOST_FAILURES, PLUS, TURN, radii
from mdtsp.solvers.tours import TourSolver
from mdtsp.study.published import CELLS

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
    while failures < MOST_FAILURES:
        lengths = radii(travel, plan, PLUS if undivided else AS_PUBLISHED)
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


def measure(folder, seeds, variants):
    for instance, optimum, _ in read_cases(folder):
        run = Run(instance, "three-stage", checked_options(time_limit=math.inf))
        travel = run.travel
        with TourSolver(run) as tours:
            for seed in range(seeds):
                draw = Random(seed)
                start = local_search(travel, tours.plan(travel, balance_load(travel, draw)), tours)
                plans, state = {"no perturbation": start}, draw.getstate()
                for name, changes in variants.items():
                    draw.setstate(state)
                    plans[name] = perturb(travel, start, tours, draw, **changes)
                for name, plan in plans.items():
                    yield name, cell_of(instance), 100 * (makespan(travel, plan) / optimum - 1)


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("folder", type=Path, help="instances, with their optima.csv")
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--only", action="append", help="a word in the variants' names")
    arguments = parser.parse_args()
    variants = {
        name: changes
        for name, changes in VARIANTS.items()
        if any(word in name for word in arguments.only or [""])
    }
    rows = measure(arguments.folder, arguments.seeds, variants)
    runs = pd.DataFrame(rows, columns=["variant", "cell", "deviation"])
    cells = runs.pivot_table("deviation", "variant", "cell", sort=False).sort_index(axis=1)
    cells.loc["the paper"] = [cell.deviations[3] for cell in CELLS]  # in the same order
    table = cells.assign(mean=cells.mean(axis=1))
    table["within 2%"] = (runs.deviation <= 2).groupby(runs.variant).mean() * 100
    table["RMS from the paper"] = ((cells - cells.loc["the paper"]) ** 2).mean(axis=1) ** 0.5
    print("Mean deviation from the optimum in percent", table.round(2).to_string(), sep="\n")


if __name__ == "__main__":
    main()
