"""A plan as a table with a row for each stop: our own stop list, edited or not, or any other."""

import math
from collections.abc import Hashable, Iterator
from contextlib import suppress
from itertools import groupby
from typing import Any, cast, get_args

from mdtsp.formats.plans.builder import GivenStop, PlanBuilder
from mdtsp.formats.plans.columns import plan_layout
from mdtsp.formats.plans.row_order import Entry, RowOrder, Verdict
from mdtsp.formats.tables import vocabulary
from mdtsp.formats.tables.cells.escaping import name_in
from mdtsp.formats.tables.cells.numbers import BadCell, decimal_mark, number, plain
from mdtsp.formats.tables.cells.words import key_of
from mdtsp.formats.tables.table import Row, Table
from mdtsp.problem.errors import listed, quote
from mdtsp.problem.itinerary import StopKind

_NUMERIC = ("arrival", "departure", "distance", "x", "y", "lat", "lon")
_IN_ORDER_AS_WRITTEN = ("vehicle", "order", "kind", "sortie", "arrival", "departure", "spare")


def read_plan_table(table: Table, builder: PlanBuilder) -> None:
    _PlanTable(table, builder).read()


class _PlanTable:
    def __init__(self, table: Table, builder: PlanBuilder) -> None:
        self._builder, self._notes = builder, builder.notes
        self._layout = layout = plan_layout(table, builder)
        self._columns = layout.columns
        self._rows = [row for row in table.rows_after(layout.start) if self._is_a_stop(row)]
        numeric = [self._columns[field] for field in _NUMERIC if field in self._columns]
        self._mark = decimal_mark(cell for column in numeric for cell in layout.values(column))
        self._verdicts: dict[Verdict, list[str]] = {}

    def read(self) -> None:
        fields = [field for field in ("vehicle", "name") if field in self._columns]
        self._notes.understood += [
            f"{'stops' if field == 'name' else 'vehicles'} from {self._label(field)}"
            for field in fields
        ]
        entries = list(map(self._entry, self._rows, self._vehicles()))
        order = RowOrder(entries, self._other_columns())
        for route in order.routes:
            known = route[0].vehicle if isinstance(route[0].vehicle, int) else None
            self._builder.add_route(known, self._stops(route, order), route[0].stop.place)
        self._tell_of_order(order)
        self._check_positions(entries)

    def _is_a_stop(self, row: Row) -> bool:
        """Not a note, a repeated header, or a row that only lists an idle vehicle."""
        name = self._text(row, "name")
        if name and self._builder.targets.find(name) is not None:
            return True
        if name and name == self._layout.headings[self._columns["name"]]:
            return False
        return bool(name or self._kind(row))

    def _vehicles(self) -> list[Hashable]:
        """For each row: an index into the fleet, or the name of a vehicle that is not in it."""
        if "vehicle" not in self._columns:
            return [0] * len(self._rows)
        names, places, filled = [], {}, []
        name = ""
        for row in self._rows:
            own = self._text(row, "vehicle")
            if name and not own:
                filled.append(self._place(row))
            names.append(name := own or name)
            if not name:
                self._builder.fault(self._place(row), "it names no vehicle.")
            elif name not in places:
                places[name] = self._place(row)
        if filled:
            self._notes.warn(f"Took the vehicle of the row above for {listed(filled)}.")
        found = self._builder.find_vehicles(places)
        return [name if found.get(name) is None else found[name] for name in names]

    def _entry(self, row: Row, vehicle: Hashable) -> Entry:
        name, kind = self._text(row, "name"), self._kind(row)
        own = vehicle if isinstance(vehicle, int) else None
        if kind not in (None, "target") and name and not self._builder.home_kind(own, name):
            if name in self._builder.targets.exact:
                kind = "target"  # the names were moved without their rows
            elif own is not None:
                self._notes.warn(
                    f"Took {quote(name)} for the depot or end of "
                    f"{quote(self._builder.vehicles.names[own])}, which keeps its own."
                )
        stop = GivenStop(name, self._place(row), kind, "" if name else "it names no target.")
        is_ours = "order" in self._columns and key_of(self._label("order")) == "stop"
        arrival = self._figure(row, "arrival") if is_ours else None
        number, sortie = (self._count(row, field) for field in ("order", "sortie"))
        return Entry(row.number, vehicle, stop, number, arrival, sortie)

    def _stops(self, route: list[Entry], order: RowOrder) -> list[GivenStop]:
        """Returns are rows of their own. Where a table has none, a column of sorties gives them."""
        has_own_rows = any(map(self._is_at_home, route)) and (
            "kind" in self._columns or any(map(self._is_at_home, route[1:-1]))
        )
        if "sortie" not in self._columns or has_own_rows:
            arranged = self._arranged(route, order)
            self._check_sorties(arranged)
            return [entry.stop for entry in arranged]
        last = 1.0
        for entry in route:
            last = entry.sortie = last if entry.sortie is None else entry.sortie
        stops: list[GivenStop] = []
        for _, group in groupby(sorted(route, key=_sortie_of), _sortie_of):
            sortie = [entry.stop for entry in self._arranged(list(group), order)]
            stops += [GivenStop("", sortie[0].place, "return"), *sortie] if stops else sortie
        if sorted(route, key=_sortie_of) != route:
            self._notes.warn(f"The sorties follow {self._label('sortie')}, not the order of rows.")
        return stops

    def _arranged(self, route: list[Entry], order: RowOrder) -> list[Entry]:
        arranged, verdict = order.arranged(route)
        if verdict:
            vehicle = route[0].vehicle
            name = self._builder.vehicles.names[vehicle] if isinstance(vehicle, int) else vehicle
            self._verdicts.setdefault(verdict, []).append(quote(name))
        return arranged

    def _is_at_home(self, entry: Entry) -> bool:
        if entry.stop.kind not in (None, "target"):
            return True
        name = entry.stop.name
        return name not in self._builder.targets.exact and bool(self._builder.home_kind(None, name))

    def _check_sorties(self, arranged: list[Entry]) -> None:
        sortie = 1
        for at_home, entries in groupby(arranged, self._is_at_home):
            own = list(entries)
            if at_home:
                sortie += own[0] is not arranged[0]
            elif any(entry.sortie not in (None, sortie) for entry in own):
                self._notes.warn(
                    f"The sorties end at the rows that return to the depot. "
                    f"{self._label('sortie')} says otherwise, and was not used."
                )

    def _tell_of_order(self, order: RowOrder) -> None:
        if not self._verdicts:
            self._notes.understood.append("in the order of the rows")
        for (follows, reason), vehicles in self._verdicts.items():
            column, who = self._label("order"), listed(list(dict.fromkeys(vehicles)))
            rows, numbers = "the order of the rows", f"the numbers in {column}"
            used, other = (rows, numbers) if follows == "rows" else (numbers, rows)
            advice = "sort by them" if follows == "rows" else "delete that column"
            self._notes.warn(
                f"For {who}, the stops follow {used}, not {other}, since {reason}. "
                f"To follow the {'numbers' if follows == 'rows' else 'rows'}, {advice}."
            )
        if strays := sorted(order.strays, key=lambda entry: entry.row):
            places = listed([entry.stop.place for entry in strays])
            self._notes.warn(
                f"Among the rows of another vehicle: {places}. Each goes to the vehicle that it "
                "names. Move it among that vehicle's rows to choose its place."
            )

    def _check_positions(self, entries: list[Entry]) -> None:
        """Other coordinates suggest a plan for another instance, or names moved alone."""
        axes = [axis for axis in ("x", "y", "lat", "lon") if axis in self._columns]
        instance, moved = self._builder.instance, []
        for row, entry in zip(self._rows, entries, strict=True) if axes else ():
            if entry.stop.kind == "depot" and isinstance(entry.vehicle, int):
                position = instance.vehicles[entry.vehicle].depot
            elif not self._is_at_home(entry) and entry.stop.name in self._builder.targets.exact:
                position = instance.targets[self._builder.targets.exact[entry.stop.name]].position
            else:
                continue
            if any(self._differs(row, axis, getattr(position, axis)) for axis in axes):
                moved.append(entry.stop.place)
        if moved:
            self._notes.warn(
                f"The coordinates in {listed(moved)} are not the instance's. Only the names count."
            )

    def _differs(self, row: Row, axis: str, own: float | None) -> bool:
        """By more than a spreadsheet's rounding to the digits that it shows."""
        if own is None or (given := self._figure(row, axis)) is None:
            return False
        decimals = len(plain(row.at(self._columns[axis])).replace(",", ".").partition(".")[2])
        return not math.isclose(given, own, rel_tol=1e-6, abs_tol=10.0**-decimals)

    def _other_columns(self) -> Iterator[list[Any]]:
        """Each cell as a spreadsheet sorts it: numbers, then text."""
        skipped = {self._columns.get(field) for field in _IN_ORDER_AS_WRITTEN}
        for column in set(range(len(self._layout.headings))) - skipped:
            yield [self._sort_key(row.at(column)) for row in self._rows]

    def _sort_key(self, cell: str) -> tuple[float, str] | None:
        with suppress(BadCell):
            return number(cell, self._mark), ""
        return (math.inf, cell.casefold()) if cell else None

    def _text(self, row: Row, field: str) -> str:
        cell = row.at(self._columns[field]) if field in self._columns else ""
        return name_in(cell) if self._layout.table.separator else str(cell)

    def _kind(self, row: Row) -> StopKind | None:
        word = key_of(self._text(row, "kind"))
        if word in get_args(StopKind):
            return cast(StopKind, word)
        return "depot" if word in vocabulary.DEPOT and not self._text(row, "name") else None

    def _figure(self, row: Row, field: str) -> float | None:
        with suppress(BadCell, KeyError):
            return number(row.at(self._columns[field]), self._mark)
        return None

    def _count(self, row: Row, field: str) -> float | None:
        if not self._text(row, field):
            return None
        if (count := self._figure(row, field)) is None:
            place = self._layout.place(row.number, self._columns[field])
            self._builder.fault(place, f"cannot read {quote(self._text(row, field))} as a number.")
        return count

    def _place(self, row: Row) -> str:
        return self._layout.place(row.number)

    def _label(self, field: str) -> str:
        return self._layout.label(self._columns[field])


def _sortie_of(entry: Entry) -> float:
    return entry.sortie or 0.0
