"""Telling the user what a table of places states, and no plan follows."""

from collections.abc import Collection

from mdtsp.formats.contents import Notes
from mdtsp.formats.tables import vocabulary
from mdtsp.formats.tables.cells.coordinates import geometry, has_height
from mdtsp.formats.tables.cells.numbers import is_clock_time
from mdtsp.formats.tables.cells.words import key_of
from mdtsp.formats.tables.columns.headings import is_one_of, names_field
from mdtsp.formats.tables.columns.rules import RULES, rule_in
from mdtsp.formats.tables.columns.vehicle_headings import HEADINGS
from mdtsp.formats.tables.table import Layout, Row
from mdtsp.problem.errors import listed

VEHICLE_FIELDS = ("speed", "max_time", "end", *HEADINGS)
_MOST_COLUMNS, _MOST_NAMED = 300, 40


class UnusedCells:
    """It is shown every row, since a column's only entry may be in the last."""

    def __init__(
        self, layout: Layout, position_columns: Collection[int], ignored: Collection[str] = ()
    ) -> None:
        """`ignored` holds the fields that the user has asked not to be read."""
        self._layout = layout
        used = {*position_columns, *layout.columns.values()}
        self._free = [column for column in range(len(layout.headings)) if column not in used]
        del self._free[_MOST_COLUMNS:]
        for field in vocabulary.FIELDS.keys() & ignored:
            self._free = [c for c in self._free if not names_field(layout.headings[c], field)]
        for keys in (keys for field, keys in HEADINGS.items() if field in ignored):
            self._free = [c for c in self._free if not is_one_of(layout.headings[c], keys)]
        own = layout.columns
        # By whether the row is a depot: the columns with no entry so far, and those with one.
        self._empty = {
            False: [*self._free, *(own[field] for field in VEHICLE_FIELDS if field in own)],
            True: [*self._free, *(own[field] for field in ("service_time",) if field in own)],
        }
        self._filled: dict[bool, set[int]] = {False: set(), True: set()}
        self._point_column = min(position_columns) if len(position_columns) == 1 else None
        self._has_heights = False

    def see(self, row: Row, is_depot: bool) -> None:
        empty = self._empty[is_depot]
        if filled := [column for column in empty if self._states_something(row, column)]:
            self._filled[is_depot].update(filled)
            self._empty[is_depot] = [column for column in empty if column not in filled]
        if self._point_column is not None and not self._has_heights:
            self._has_heights = has_height(row.at(self._point_column))

    def report(self, has_depots: bool, notes: Notes, knows_every_column: bool = False) -> None:
        layout, on_targets, on_depots = self._layout, self._filled[False], self._filled[True]
        filled = [column for column in self._free if column in on_targets | on_depots]
        rules = {c: rule for c in filled if (rule := self._rule_of(c))}
        if rules:
            kinds = listed([*dict.fromkeys(RULES[rule].description for rule in rules.values())], 20)
            notes.warn(f"Not used: {kinds} ({self._labels(rules)}).{self._advice(rules)}")
        if self._has_heights and self._point_column is not None:
            notes.warn(f"Not used: the heights in {layout.label(self._point_column)}.")
        if misplaced := self._labels(sorted(on_targets.difference(self._free))):
            notes.warn(
                f"Left out {misplaced} on targets, since only a depot's row describes vehicles."
                if has_depots
                else f'Left out {misplaced}, since no row has the role "depot".'
            )
        if misplaced := self._labels(sorted(on_depots.difference(self._free))):
            notes.warn(f"Left out {misplaced} on depots, since only targets have a service time.")
        others = [column for column in filled if column not in rules]
        # What only depots' rows fill in is likely to be about their vehicles, in whatever words.
        if doubtful := [c for c in others if knows_every_column or c not in on_targets]:
            notes.warn(f"Not used: {self._labels(doubtful)}.")
        if harmless := [layout.label(column) for column in others if column not in doubtful]:
            notes.understood.append(f"nothing from {listed(harmless)}")

    def _states_something(self, row: Row, column: int) -> bool:
        if not (cell := row.at(column)):
            return False
        is_zero = "0" in cell and not cell.strip("0.,:")
        if not is_zero:
            return True
        # Programs write 0 for no height, and people write it to fill a gap.
        return column in self._free and rule_in(self._layout.headings[column]) != "height"

    def _rule_of(self, column: int) -> str | None:
        heading = self._layout.headings[column]
        if rule := rule_in(heading):
            return rule
        values = self._layout.values(column)
        if values and all(map(is_clock_time, values)):
            return "time"
        if any(geometry(value) and has_height(value) for value in values):
            return "height"
        is_numeric = any(character.isdigit() for v in values for character in v)
        for field, rule in (("service_time", "time"), ("max_time", "limit"), ("speed", "speed")):
            if is_numeric and is_one_of(heading, vocabulary.FIELDS[field]):
                return rule
        return "assignment" if key_of(heading) in vocabulary.ASSIGNMENT else None

    def _advice(self, rules: dict[int, str]) -> str:
        if "time" in rules.values() and "service_time" not in self._layout.columns:
            return " If one is the time spent at each place, add --column service_time=HEADING."
        if "assignment" in rules.values() and "vehicles" not in self._layout.columns:
            return " If one says who may visit a target, add --column vehicles=HEADING."
        return ""

    def _labels(self, columns: Collection[int]) -> str:
        return listed([*map(self._layout.label, columns)], _MOST_NAMED)
