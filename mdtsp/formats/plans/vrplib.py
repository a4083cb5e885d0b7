"""A VRPLIB solution: lines such as "Route #1: 3 1 2". Its numbers are seldom the targets' ids."""

import re
from typing import NamedTuple

from mdtsp.formats.lines import raw_lines
from mdtsp.formats.plans.builder import GivenStop, PlanBuilder
from mdtsp.formats.plans.names import as_integer
from mdtsp.problem import Instance
from mdtsp.problem.errors import counted, quote

_ROUTE = re.compile(r"[ \t]*Route[ \t]*#?[ \t]*([0-9]{1,9})[ \t]*:(.*)", re.IGNORECASE)
_STARTS_AS_ROUTE = re.compile(r"\s*Route\s*#", re.IGNORECASE)
_WORD = re.compile(r"[^\s,;|]+|\|")
_RETURN_MARK = "|"
_LINES_SEARCHED = 50


class _Numbering(NamedTuple):
    names: dict[int, str]  # of the targets, by their numbers in the solution
    meaning: str
    is_usual: bool


def is_solution(text: str) -> bool:
    return any(map(_ROUTE.match, text[:100_000].splitlines()[:_LINES_SEARCHED]))


def read_solution(text: str, builder: PlanBuilder) -> None:
    routes = []
    for number, line in enumerate(raw_lines(text), 1):
        if match := _ROUTE.match(line):
            routes.append((int(match[1]), f"line {number}", _WORD.findall(match[2])))
        elif _STARTS_AS_ROUTE.match(line):
            expected = f'expected "Route #1: 3 1 2", not {quote(line.strip())}.'
            builder.fault(f"line {number}", expected)
    used = {as_integer(word) for _, _, words in routes for word in _inside(words)}
    numbering = max(_numberings(builder.instance), key=lambda own: len(used & own.names.keys()))
    lowest = min(numbering.names, default=1)
    builder.notes.understood.append(f"a VRPLIB solution of {counted(len(routes), 'route')}")
    if numbering.names:
        example = f"{numbering.meaning}, so {lowest} is {quote(numbering.names[lowest])}"
        builder.notes.understood.append(example)
        if not numbering.is_usual:
            builder.notes.warn(
                f"VRPLIB numbers the depot 0 and the targets from 1. Here, {example}."
            )
    first = min(1, *(label for label, _, _ in routes))
    for label, place, words in routes:
        stops = [_stop(word, place, numbering, lowest) for word in words]
        builder.add_route(builder.nth_vehicle(label - first, place, bool(words)), stops, place)
    if len({vehicle._replace(id="") for vehicle in builder.instance.vehicles}) > 1:
        builder.notes.understood.append("the routes go to the vehicles in turn")


def _inside(words: list[str]) -> list[str]:
    """Without a depot that is written at both ends."""
    return words[1:-1] if len(words) > 1 and words[0] == words[-1] else words


def _numberings(instance: Instance) -> list[_Numbering]:
    """The likeliest first. A solution counts from 0 the nodes that its problem counts from 1."""
    names = [target.id for target in instance.targets]
    ids = {number: name for name in names if (number := as_integer(name)) is not None}
    depots = len({vehicle.depot for vehicle in instance.vehicles})
    lowered = {number - 1: name for number, name in ids.items()}
    by_id = [
        _Numbering(lowered, "numbers are one below the targets' ids", 1 not in ids),
        _Numbering(ids, "numbers are the targets' ids", 1 in ids),
    ]
    by_position = [
        _Numbering(dict(enumerate(names, first)), f"the targets count from {first}", first == 1)
        for first in (1, depots, 0)
    ]
    return sorted([*by_id, *by_position], key=lambda own: not own.is_usual)


def _stop(word: str, place: str, numbering: _Numbering, lowest: int) -> GivenStop:
    if word == _RETURN_MARK:
        return GivenStop("", place, "return")
    if (number := as_integer(word)) is None:
        return GivenStop(word, place)
    if number in numbering.names:
        return GivenStop(numbering.names[number], place, "target")
    if number < lowest:
        return GivenStop("", place, "depot")
    return GivenStop("", place, fault=f"there is no target {number}, where {numbering.meaning}.")
