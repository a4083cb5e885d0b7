"""What the stages of a method did, in words and in a table."""

from collections.abc import Sequence
from typing import Any

from mdtsp.charts import words
from mdtsp.problem import Instance, Result, Route
from mdtsp.problem.errors import counted

_STAGES = {
    "load_balancing": (
        "Load balancing",
        "A linear program gives each vehicle a share of the targets that matches its speed, as "
        "near its depot as can be. Each vehicle then takes a short tour of its own targets.",
    ),
    "local_search": (
        "Local search",
        "The vehicle that finishes last hands over a target, trying first the one that saves it "
        "most time, to the vehicle that can fit it in most cheaply. This repeats while it helps.",
    ),
    "perturbation": (
        "Perturbation",
        "The depots are moved for a while, and the local search runs again, to get out of a dead "
        "end. It stops after five rounds without a better plan.",
    ),
    "lp_rounding": (
        "LP rounding",
        "Each target goes to the vehicle that has the largest share of it in the linear program.",
    ),
    "heuristic_start": ("Starting plan", "A heuristic gives branch and cut a plan to beat."),
    "branch_and_cut": (
        "Branch and cut",
        "The integer program looks for a better plan, or a proof that there is none.",
    ),
}
_PLUS = (
    "Unlike three-stage, this method ends each round with a local search at the true depots, and "
    "moves a fast vehicle's depot as far as a slow one's."
)


def stage_title(name: str) -> str:
    return _STAGES[name][0] if name in _STAGES else name.replace("_", " ").capitalize()


def stage_story(result: Result, index: int) -> str:
    """What the stage does, and what it achieved here."""
    instance, stage = result.instance, result.stages[index]
    purpose = _STAGES[stage.name][1] if stage.name in _STAGES else ""
    if (result.method, stage.name) == ("three-stage-plus", "perturbation"):
        purpose += f" {_PLUS}"
    makespan = words.duration(instance, stage.makespan)
    if index == 0:
        return f"{purpose} The first plan has a makespan of {makespan}.".strip()
    before = result.stages[index - 1]
    moved = counted(len(changed_hands(instance, before.routes, stage.routes)), "target")
    if stage.routes == before.routes:
        return f"{purpose} Here it found nothing better.".strip()
    earlier = words.number(before.makespan / words.shown_time(instance).size)
    return (
        f"{purpose} Here {moved} changed hands, and the makespan went from {earlier} to {makespan}."
    ).strip()


def changed_hands(instance: Instance, before: Sequence[Route], after: Sequence[Route]) -> list[int]:
    """The indices of the targets that two plans give to different vehicles."""
    old, new = (
        {name: route.vehicle for route in plan for name in route.targets}
        for plan in (before, after)
    )
    return [index for index, each in enumerate(instance.targets) if old[each.id] != new[each.id]]


def stage_rows(staged: Result, best: Result) -> list[dict[str, Any]]:
    return [
        {
            "Stage": stage_title(stage.name),
            "Makespan": words.duration(staged.instance, stage.makespan),
            "Deviation": words.deviation(stage.makespan, best),
            "Computing time": words.seconds(stage.seconds),
        }
        for stage in staged.stages
    ]
