"""All that a plan's reader must be told, on the Solve page and in the report alike."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple
from weakref import WeakKeyDictionary

from mdtsp.charts import words
from mdtsp.problem import Instance, Result
from mdtsp.problem.errors import listed, quote
from mdtsp.solvers.idle_vehicles import why_idle

_EARLY_ENDINGS = {
    "cancelled": "was stopped early",
    "time_limit": "reached its time limit",
    "iterations": "used all its iterations",
    "stagnation": "ended when it no longer improved",
    "gap": "ended once its plan was good enough",
}
# A page asks at every click. Of an instance's results, the latest is kept, by its routes.
_idle_notes: WeakKeyDictionary[Instance, tuple[object, list[str]]] = WeakKeyDictionary()


class Caveats(NamedTuple):
    warnings: Sequence[str]  # what did not go as asked
    notes: Sequence[str]  # how to read the plan


def caveats_of(
    result: Result,
    heuristic: Result | None = None,
    own: Result | None = None,
    is_saved: bool = False,
) -> Caveats:
    """They rest on the results alone, so that a saved one has them too."""
    warnings = list(result.warnings[1 if result.message else 0 :])
    notes = []
    if result.routes:
        notes += [
            *_cut_short(result),
            *_reading(result),
            *_straight_distances(result),
            *_idle(result),
        ]
    if heuristic:
        title = words.method_title(heuristic.method)
        warnings += [f"{title}: {each}" for each in heuristic.warnings if each not in warnings]
    if own and result.routes:
        warnings += [f"{words.OWN_PLAN}: {each}" for each in own.warnings if each not in warnings]
        notes += _reading(own)
    if is_saved and result.routes:
        bound = "; its bound is as saved" if result.lower_bound else ""
        notes.append(f"Opened from a file. Its routes and times were checked again{bound}.")
    return Caveats(list(dict.fromkeys(warnings)), notes)


def _reading(result: Result) -> Iterator[str]:
    if reading := result.options.get("read_as"):
        yield f"{words.OWN_PLAN} was read as: {reading}."


def _cut_short(result: Result) -> Iterator[str]:
    if result.status != "optimal" and (ending := _EARLY_ENDINGS.get(result.stopped_by)):
        yield f"The solve {ending}, so a faster plan may exist."


def _straight_distances(result: Result) -> Iterator[str]:
    """On the globe, where a reader may well take them for roads."""
    instance = result.instance
    if instance.kind != "geographic":
        return
    fleet = zip(instance.vehicles, result.routes, strict=True)
    moving = [vehicle for vehicle, route in fleet if route.time]
    profiles = map(instance.profile_of, moving)
    direct = [
        quote(vehicle.id)
        for vehicle, profile in zip(moving, profiles, strict=True)
        if not (profile.tables() or profile.zones)
    ]
    if direct:
        whose = "" if len(direct) == len(moving) else f" for {listed(direct)}"
        yield f"Distances{whose} are straight lines, not roads."


def _idle(result: Result) -> list[str]:
    key = (result.routes, result.method, result.status, result.stopped_by, dict(result.options))
    known = _idle_notes.get(result.instance)
    if known is None or known[0] != key:
        known = _idle_notes[result.instance] = key, why_idle(result)
    return known[1]
