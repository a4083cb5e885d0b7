"""Whether a table's rows or its order numbers give the order of a route, where the two differ.

People drag rows and leave the numbers, or edit the numbers and leave the rows, or sort the whole
table to look something up. A stop list shows which happened: its times still give the order in
which it was written, so whichever has moved further from them is the edit.
"""

import math
from bisect import bisect_right
from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any, Literal, NamedTuple

from mdtsp.formats.plans.builder import GivenStop

_STEPS_OF_A_SORT = 5  # fewer rows than this may be in order by chance


@dataclass(eq=False)
class Entry:
    """A row of the table."""

    row: int
    vehicle: Hashable
    stop: GivenStop
    number: float | None = None  # in the order column
    arrival: float | None = None  # as mdtsp wrote it
    sortie: float | None = None
    is_terminal: bool = False  # the route's own start or end, wherever the row stands


class Verdict(NamedTuple):
    follows: Literal["rows", "numbers"]
    reason: str


class RowOrder:
    """`other_columns` have a value for each entry. The table may have been sorted by one."""

    def __init__(self, entries: list[Entry], other_columns: Iterable[Sequence[Any]]) -> None:
        self._entries, self._other_columns = entries, other_columns
        routes: dict[Hashable, list[Entry]] = {}
        for entry in entries:
            routes.setdefault(entry.vehicle, []).append(entry)
        self.routes = list(routes.values())  # the rows of each vehicle
        for route in self.routes:
            _mark_terminals(route)
        self._spans = _spans(entries)

    def arranged(self, route: list[Entry]) -> tuple[list[Entry], Verdict | None]:
        """The stops between the route's start and end. No verdict is needed if both agree."""
        stops = [entry for entry in route if not entry.is_terminal]
        if all(a < b for a, b in pairwise(_numbers(stops))):
            return stops, None
        verdict = self._verdict(route, _numbers(stops))
        return (stops if verdict.follows == "rows" else self._by_number(stops)), verdict

    @cached_property
    def strays(self) -> set[Entry]:
        """Rows that stand among another vehicle's, in a table that is otherwise in shape."""
        return set() if self.is_shuffled else self._among_others

    @cached_property
    def _among_others(self) -> set[Entry]:
        spans = sorted(self._spans.items(), key=lambda item: item[1])
        starts = [first for _, (first, _) in spans]
        strays = set()
        for entry in self._entries:
            if before := bisect_right(starts, entry.row):
                vehicle, (_, last) = spans[before - 1]
                if entry.row < last and vehicle != entry.vehicle:
                    strays.add(entry)
        return strays

    @cached_property
    def is_shuffled(self) -> bool:
        """Whether the rows have lost the shape of routes, which dragging a few would keep."""
        stops = [entry for entry in self._entries if not entry.is_terminal]
        is_out_of_shape = self._are_spans_broken if self._spans else self._are_interleaved
        return is_out_of_shape(stops) or any(map(self._is_sorted_by, self._other_columns))

    def _are_spans_broken(self, stops: list[Entry]) -> bool:
        """Whether routes overlap, all run backwards, or have lost many of their stops."""
        if any(a[1] > b[0] for a, b in pairwise(sorted(self._spans.values()))):
            return True
        kinds = ([e.stop.kind for e in route if e.is_terminal] for route in self.routes)
        if {tuple(pair) for pair in kinds if len(pair) == 2} == {("end", "depot")}:
            return True
        if 4 * len(self._among_others) >= max(5, len(stops)) and self._are_routes_as_written():
            return True
        reassigned = self._among_others if self._have_rows_changed_route else set()
        spans = ((e.row, self._spans.get(e.vehicle)) for e in stops if e not in reassigned)
        return 2 * sum(not span[0] < row < span[1] for row, span in spans if span) > len(stops)

    def _are_interleaved(self, stops: list[Entry]) -> bool:
        changes = sum(a.vehicle != b.vehicle for a, b in pairwise(stops))
        return changes > max(3 * len(self.routes), 0.4 * len(stops))

    def _verdict(self, route: list[Entry], numbers: list[float]) -> Verdict:
        if self.is_shuffled:
            return Verdict("numbers", "the table seems to have been sorted")
        if any(number % 1 for number in numbers):
            return Verdict("numbers", "the numbers were edited")
        has_repeats = len(set(numbers)) < len(numbers)
        timed = [e for e in route if None not in (e.arrival, e.number) and e not in self.strays]
        if not timed:
            if has_repeats:
                return Verdict("rows", "some numbers repeat")
            return Verdict("numbers", "nothing shows that the rows were moved")
        by_rows = _displaced([entry.arrival for entry in timed])
        by_numbers = _displaced([e.arrival for e in sorted(timed, key=_number_of)])
        is_renumbered = _is_a_run(numbers if self.strays & {*route} else _numbers(route))
        if self._have_rows_changed_route and (by_rows or not is_renumbered):
            return Verdict("rows", "rows seem to have kept the numbers of other routes")
        if by_rows > by_numbers or (by_rows == by_numbers > 0 and has_repeats):
            return Verdict("rows", "the times show that rows were moved")
        return Verdict("numbers", "the times show that the numbers were edited")

    def _by_number(self, stops: list[Entry]) -> list[Entry]:
        """A row with no number stays behind the row above it.

        Of two rows with one number, the lower goes first: whichever was edited then has that place.
        """
        keys: dict[Entry, tuple[float, bool, int, int]] = {}
        last = (-math.inf, False, 0)
        for entry in stops:
            if entry.number is not None:
                row = entry.row if self.is_shuffled else -entry.row
                last = (entry.number, entry not in self.strays, row)
            keys[entry] = (*last, entry.row)
        return sorted(stops, key=keys.__getitem__)

    @cached_property
    def _have_rows_changed_route(self) -> bool:
        """Whether some route's numbers are out of step, though the table's are all still there."""
        counts = Counter(number for number in _numbers(self._entries) if number)
        uses = [len(self.routes), *(counts[number] for number in range(1, len(counts) + 1))]
        are_as_written = _rises(uses[::-1]) and uses[-1] > 0
        return are_as_written and not all(_is_a_run(_numbers(route)) for route in self.routes)

    def _are_routes_as_written(self) -> bool:
        in_order = (sorted(route, key=_number_of) for route in self.routes)
        return all(
            _is_a_run(_numbers(route)) and _rises([entry.arrival or 0 for entry in route])
            for route in in_order
        )

    def _is_sorted_by(self, column: Sequence[Any]) -> bool:
        """Within each vehicle, and in a way that the order of the numbers does not explain."""
        cells = dict(zip(self._entries, column, strict=True))
        routes = [[entry for entry in route if cells[entry] is not None] for route in self.routes]
        by_rows = [[cells[entry] for entry in route] for route in routes]
        by_numbers = [[cells[e] for e in sorted(route, key=_number_of)] for route in routes]
        distinct = ({cells[entry] for entry in route if not entry.is_terminal} for route in routes)
        steps = sum(len(values) - 1 for values in distinct if values)
        return steps >= _STEPS_OF_A_SORT and _all_sorted(by_rows) and not _all_sorted(by_numbers)


def _mark_terminals(route: list[Entry]) -> None:
    """A depot's row in the middle of a route is a return, unless its number puts it first."""
    lowest = min((entry.number for entry in route if entry.number is not None), default=math.nan)
    starts = [e for e in route if e.stop.kind == "depot" and (e is route[0] or e.number == lowest)]
    ends = [entry for entry in route if entry.stop.kind == "end"]
    for entry in (*starts[:1], *ends[-1:]):
        entry.is_terminal = True


def _spans(entries: list[Entry]) -> dict[Hashable, tuple[int, int]]:
    """By vehicle, the rows of its start and its end. With no end, it runs to the next start."""
    terminals = [entry for entry in entries if entry.is_terminal]
    counts = Counter(entry.vehicle for entry in terminals)
    spans: dict[Hashable, tuple[int, int]] = {}
    for entry, following in zip(terminals, [*terminals[1:], None], strict=False):
        if entry.vehicle in spans:
            spans[entry.vehicle] = (spans[entry.vehicle][0], entry.row)
        elif counts[entry.vehicle] > 1 or entry.stop.kind == "depot":
            spans[entry.vehicle] = (
                entry.row,
                following.row if following else _bottom(entries, entry),
            )
    return spans


def _bottom(entries: list[Entry], start: Entry) -> int:
    """Below the table's last route, but above any rows that were put there from another."""
    last = max(n for n, entry in enumerate(entries) if entry.vehicle == start.vehicle)
    for above, entry in pairwise(entries[last:]):
        if (entry.arrival or 0) <= (above.arrival or 0):
            return entry.row
    return entries[-1].row + 1


def _number_of(entry: Entry) -> float:
    return entry.number or 0.0


def _numbers(entries: Iterable[Entry]) -> list[float]:
    return [entry.number for entry in entries if entry.number is not None]


def _rises(values: Sequence[Any]) -> bool:
    return all(a <= b for a, b in pairwise(values))


def _all_sorted(lists: list[list[Any]]) -> bool:
    return all(map(_rises, lists)) or all(_rises(values[::-1]) for values in lists)


def _is_a_run(numbers: list[float]) -> bool:
    return all(b - a == 1 for a, b in pairwise(sorted(numbers)))


def _displaced(values: list[Any]) -> int:
    """How many must move to put them in order: all but a longest rising subsequence."""
    tails: list[Any] = []
    for value in values:
        index = bisect_right(tails, value)
        tails[index : index + 1] = [value]
    return len(values) - len(tails)
