"""Our own stop lists and map files, read back as the places and the fleet of their plan."""

from mdtsp.formats.contents import (
    SECONDS_IN,
    Contents,
    Fields,
    GivenName,
    Notes,
    give_distinct_ids,
    position_of,
)
from mdtsp.formats.limits import check_place_count, check_vehicle_count
from mdtsp.formats.options import ReadOptions
from mdtsp.formats.tables.cells.coordinates import degrees
from mdtsp.formats.tables.cells.escaping import name_in
from mdtsp.formats.tables.cells.numbers import BadCell, decimal_mark, number
from mdtsp.formats.tables.table import Layout, Row
from mdtsp.problem.errors import counted

_FIELDS = {
    **{field: field for field in ("vehicle", "route", "stop", "sortie", "kind", "name", "x", "y")},
    **{
        heading: field
        for field in ("arrival", "departure", "spare")
        for heading in (field, *(f"{field}_{unit}" for unit in SECONDS_IN))
    },
    **dict.fromkeys(("distance", "distance_m", "distance_km", "distance_mi"), "distance"),
    **{"lat": "lat", "latitude": "lat", "lon": "lon", "longitude": "lon", "type": "kind"},
}
_KINDS = {"depot", "target", "return", "end"}


def is_own(layout: Layout, options: ReadOptions) -> bool:
    """A table with any other column, or a choice of columns, is read as any table of places."""
    fields = [_FIELDS.get(heading, "") for heading in layout.headings]
    held = set(fields)
    is_routed = (
        layout.table.unit in ("placemark", "waypoint")
        and "route" in held
        and len(layout.values(fields.index("route"))) == len(layout.sample)
    )
    return (
        all(fields)
        and options.column in ({}, {"vehicles": ""})
        and not (options.coordinates or options.crs)
        and (held >= {"vehicle", "stop", "arrival", "departure"} or is_routed)
        and held >= {"kind", "name"}
        and (held >= {"lat", "lon"} or held >= {"x", "y"})
        and _KINDS.issuperset(kinds := layout.values(fields.index("kind")))
        and kinds[:1] == ["depot"]
    )


def read(layout: Layout, options: ReadOptions, notes: Notes) -> Contents:
    stops, contents = _Stops(layout, options), Contents([])
    fleet: dict[str, Fields] = {}
    returns = 0
    # A map leaves out the return to the depot, while a list with no last stop is an open route.
    usual_end = "open" if layout.table.unit == "row" else "depot"
    for row in layout.table.rows_after(layout.start):
        try:
            kind, vehicle, place = stops.text(row, "kind"), stops.vehicle(row), stops.place(row)
            if kind not in _KINDS or (kind == "end" and vehicle not in fleet):
                raise BadCell("it is not a depot, a target, or an end that follows its depot")
            if kind == "depot" and vehicle in fleet:
                raise BadCell("its vehicle has a depot already")
            if kind == "depot":
                fleet[vehicle] = {"id": vehicle, "depot": _named(place, vehicle), "end": usual_end}
            elif kind == "end":
                end = _named(place, vehicle)
                fleet[vehicle]["end"] = "depot" if end == fleet[vehicle]["depot"] else end
            elif kind == "return":
                returns += 1
            else:
                contents.targets.append(place | stops.rules(row))
        except BadCell as fault:
            where = layout.place(row.number, None, stops.text(row, "name"))
            notes.bad_row(f"{where}: {fault}", options)
        check_place_count(len(contents.targets))
        check_vehicle_count(len(fleet))
    contents.vehicles = list(fleet.values())
    homes = {repr(own["depot"]): own for own in reversed(contents.vehicles)}
    contents.depots = [
        {"id": _depot_id(own), **position_of(own["depot"])} for own in reversed(homes.values())
    ]
    give_distinct_ids(contents.vehicles, notes)
    give_distinct_ids(contents.targets, notes)
    notes.understood.append(f"the stops of {counted(len(fleet), 'route')}")
    if returns:
        notes.warn(
            f"Left out: {counted(returns, 'return')} to the depot. To plan sorties again, "
            "give --endurance and --turnaround."
        )
    if stops.are_pinned:
        notes.warn("Each target stays with its vehicle. To plan afresh, use --column vehicles=.")
    return contents


class _Stops:
    def __init__(self, layout: Layout, options: ReadOptions) -> None:
        self._columns = {_FIELDS[heading]: n for n, heading in enumerate(layout.headings)}
        self._is_csv = bool(layout.table.separator)
        numeric = self._columns.keys() & {"x", "y", "lat", "lon", "arrival", "distance"}
        cells = [cell for field in numeric for cell in layout.values(self._columns[field])]
        self._mark = options.decimal or decimal_mark(cells)
        # On the globe, times are read as minutes, whatever unit the plan's own table had.
        units = [heading.removeprefix("arrival_") for heading in layout.headings]
        scales = (SECONDS_IN[unit] / 60 for unit in units if unit in SECONDS_IN)
        self._time_scale = next(scales, 1.0) if "lat" in self._columns else 1.0
        self.are_pinned = "vehicle" in self._columns and not options.column

    def text(self, row: Row, field: str) -> str:
        cell = row.at(self._columns[field]) if field in self._columns else ""
        return name_in(cell) if self._is_csv else str(cell)  # only a CSV file guards its text

    def vehicle(self, row: Row) -> str:
        return self.text(row, "vehicle") or self.text(row, "route")

    def place(self, row: Row) -> Fields:
        if "lat" in self._columns:
            position = {a: degrees(row.at(self._columns[a]), a, "", "") for a in ("lat", "lon")}
        else:
            position = {axis: self._number(row, axis, "a coordinate") for axis in "xy"}
        return {"id": self.text(row, "name"), **position}

    def rules(self, row: Row) -> Fields:
        rules: Fields = {}
        if self.are_pinned and (vehicle := self.vehicle(row)):
            rules["vehicles"] = [vehicle]
        if self.text(row, "arrival") and self.text(row, "departure"):
            arrival, departure = (self._number(row, f, "a time") for f in ("arrival", "departure"))
            rules["service_time"] = max(0.0, round((departure - arrival) * self._time_scale, 6))
        return rules

    def _number(self, row: Row, field: str, what: str) -> float:
        return number(row.at(self._columns[field]), self._mark, what)


def _named(place: Fields, vehicle: str) -> Fields:
    is_unnamed = place["id"].removeprefix(f"{vehicle} ") in ("", "depot", "end")
    return ({} if is_unnamed else {"name": place["id"]}) | position_of(place)


def _depot_id(vehicle: Fields) -> str:
    name = vehicle["depot"].get("name")
    return GivenName(name) if name else f"depot of {vehicle['id']}"
