"""Numbers with their units, and the phrases that pages and reports share."""

import math
from typing import NamedTuple

from mdtsp.formats.writers.bound_words import explained_bound, most_excess
from mdtsp.problem import Instance, Result
from mdtsp.problem.errors import counted
from mdtsp.problem.evidence import OPTIMALITY_TOLERANCE
from mdtsp.problem.itinerary import Sortie
from mdtsp.solvers.evaluation import METHOD as GIVEN

_DIGITS = 4  # significant, but whole units are never dropped
OWN_PLAN = "Your plan"
THICKEST = "The thickest route finishes last."
ENDINGS = {
    "proof": "Ended with a proof",
    "finished": "Ran to its end",
    "time_limit": "Reached the time limit",
    "iterations": "Used all its iterations",
    "gap": "Good enough",
    "stagnation": "No longer improving",
    "cancelled": "Stopped",
}
HEURISTICS = {"three-stage": "Three-stage heuristic", "three-stage-plus": "Three-stage-plus"}

# What every table, control and message calls a vehicle's fields for batteries and shifts.
SHIFT_LABELS = {
    "endurance": "Endurance",
    "turnaround": "Turnaround",
    "start_time": "Starts after",
    "max_time": "Longest shift",
    "service_factor": "Service factor",
    "max_targets": "Most targets",
}


class Unit(NamedTuple):
    """What times or distances are shown in."""

    name: str
    size: float = 1.0  # in the instance's own unit

    def heading(self, quantity: str) -> str:
        return f"{quantity} ({self.name})"

    def text(self, value: float) -> str:
        return f"{number(value / self.size)} {self.name}"


def time_unit(instance: Instance) -> str:
    """The instance's own, in which its fields are given."""
    return instance.time_unit or "time units"


def shown_time(instance: Instance) -> Unit:
    """Routing services answer in seconds, but a route is easier to picture in minutes."""
    return Unit("min", 60.0) if instance.time_unit == "s" else Unit(time_unit(instance))


def shown_distance(instance: Instance) -> Unit:
    unit = instance.distance_unit
    return Unit("km", 1000.0) if unit == "m" else Unit(unit or "distance units")


def number(value: float) -> str:
    if value == 0:
        return "0"
    if not 1e-4 <= abs(value) < 1e12:
        return f"{value:.{_DIGITS}g}"
    decimals = max(0, _DIGITS - 1 - math.floor(math.log10(abs(value))))
    return f"{value:,.{decimals}f}"


def duration(instance: Instance, value: float) -> str:
    return shown_time(instance).text(value)


def spare(instance: Instance, sortie: Sortie) -> str:
    """To about a hundredth of the endurance, and never more than there is."""
    unit = shown_time(instance)
    left = (sortie.spare or 0.0) / unit.size
    decimals = max(0, 2 - math.floor(math.log10(left + sortie.time / unit.size) + 1e-9))
    floor = math.floor(round(left * 10**decimals, 6)) / 10**decimals
    return f"{floor:,.{decimals}f} {unit.name}"


def seconds(value: float) -> str:
    return f"{value:.2f} s" if value < 1 else f"{value:,.1f} s"


def size(instance: Instance) -> str:
    targets, vehicles = len(instance.targets), len(instance.vehicles)
    return f"{counted(targets, 'target')}, {counted(vehicles, 'vehicle')}"


def verdict(result: Result) -> str:
    """How good the plan is known to be."""
    if result.makespan is None:
        return "Proved impossible" if result.status == "infeasible" else "No plan found"
    if result.status == "optimal":
        return "Proved optimal"
    if not result.lower_bound:
        return "Not proved optimal"
    decimals = 2 if result.makespan < 1.01 * result.lower_bound else 1
    return f"At most {most_excess(result.makespan, result.lower_bound, decimals)}"


def evidence(result: Result) -> list[str]:
    """What is proved of a plan, and what that rests on if the result says."""
    if result.status == "optimal":
        claim = "The solver proved that no plan is faster, to within one part in a million."
    elif result.lower_bound:
        claim = (
            "The solver proved that no plan is faster than "
            f"{duration(result.instance, result.lower_bound)}. The optimum lies between that bound "
            "and this plan, and is often much nearer the plan."
        )
    else:
        claim = "There is no bound to compare this plan with. The method auto gives one."
    said = [f"{claim} The routes were checked against every rule, and their times recomputed."]
    if explained := explained_bound(result):
        bound, basis = explained
        said.append(f"Why no plan is faster than {duration(result.instance, bound)}: {basis}")
    return said


def method_title(method: str) -> str:
    return "Given plan" if method == GIVEN else HEURISTICS.get(method, f"Plan by {method}")


def plan_title(result: Result) -> str:
    return "Optimal plan" if result.status == "optimal" else method_title(result.method)


def heuristic_remark(heuristic: Result, best: Result) -> str:
    is_cut_short = heuristic.stopped_by in ("cancelled", "time_limit")
    return deviation(heuristic.makespan or 0.0, best) + ", cut short" * is_cut_short


def deviation(makespan: float, best: Result) -> str:
    """How another plan compares with a result's."""
    reference = _reference(best)
    if best.makespan is None or math.isclose(makespan, best.makespan, rel_tol=OPTIMALITY_TOLERANCE):
        return f"Equal to {reference}"
    if best.makespan == 0:
        return f"Above {reference}"
    side = "above" if makespan > best.makespan else "below"
    return f"{_percent(makespan / best.makespan - 1)} {side} {reference}"


def time_saved(own: Result, best: Result) -> str:
    """By a result's plan, in place of the user's own."""
    own_time, time, reference = own.makespan or 0.0, best.makespan or 0.0, _reference(best)
    if math.isclose(own_time, time, rel_tol=OPTIMALITY_TOLERANCE):
        return f"Equal to {reference}"
    difference = duration(best.instance, abs(own_time - time))
    if own_time < time:
        return f"{difference} faster than {reference}"
    subject = reference[0].upper() + reference[1:]
    return f"{subject} saves {difference} ({_percent(1 - time / own_time)})"


def _reference(best: Result) -> str:
    """Only a proved plan is called the optimum."""
    if best.status == "optimal":
        return "the optimum"
    return "the given plan" if best.method == GIVEN else f"the plan by {best.method}"


def _percent(share: float) -> str:
    size = abs(100 * share)
    return f"{size:,.1f}%" if size >= 0.1 else f"{size:.1g}%"
