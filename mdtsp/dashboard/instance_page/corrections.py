"""Overriding the readers' guesses: the page's counterpart of the command line's flags."""

from typing import Any

import streamlit as st

from mdtsp.charts.words import SHIFT_LABELS
from mdtsp.dashboard.editing.source import Preview, Source
from mdtsp.dashboard.instance_page.choices import choice, control_key
from mdtsp.dashboard.wording.labels import CORRECTIONS, FILE_OPTIONS, OPTIONS
from mdtsp.formats.contents import Notes
from mdtsp.formats.options import DECIMALS, FORMATS, SEPARATORS
from mdtsp.formats.tables.cells.coordinates import angle, pair

_FIELDS = {
    "north": "Latitude or y",
    "east": "Longitude or x",
    "name": "Name",
    "role": "Role (depot or target)",
    "vehicles": "Allowed vehicles",
    "service_time": "Service time",
    "speed": "Speed",
    "max_time": SHIFT_LABELS["max_time"],
    "end": "End",
}
_DEPOT_ROW_FIELDS = {  # offered only where rows have roles, or one of them was recognised
    "travel": "Travels",
    **{field: label for field, label in SHIFT_LABELS.items() if field not in _FIELDS},
    "zones": "File of zones",
    "clearance": "Clearance",
    "wind": "Wind",
    "wind_from": "Wind from",
    "matrix": "File of a matrix",
}
_TICKS = ("skip_bad_rows", "centres", "zero_is_no_way")
_ENCODINGS = (
    *("utf-8", "utf-16", "cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp1257", "cp850"),
    *("iso8859-2", "iso8859-15", "mac-roman", "koi8-r", "cp932", "gb18030", "big5", "cp949"),
)
_ORDERS = {"lat_lon": "latitude first", "lon_lat": "longitude first"}
_WORDS = {mark: word for word, mark in (SEPARATORS | DECIMALS).items()} | {"": "none"}


def chosen_options(source: Source) -> dict[str, Any]:
    """Read from the controls' state, since they are drawn only after the file is parsed."""
    options = _file_options(source)
    notes = source.parsed(options).notes
    options |= {name: choice(source, name) for name in ("coordinates", "rounding")}
    options["crs"] = (choice(source, "crs") or "").strip() or None
    chosen = {
        field: column
        for field in (*_FIELDS, *_DEPOT_ROW_FIELDS, "distance", "order")
        if (column := choice(source, _column_control(field, notes))) is not None
    }
    position = _position(chosen, "planar" if options["crs"] else options["coordinates"], notes)
    others = {field: chosen[field] for field in chosen if field not in ("north", "east", "order")}
    return options | {"column": position | others or None}


def show_corrections(source: Source, options: dict[str, Any], preview: Preview) -> None:
    notes, guesses = preview.notes, preview.notes.guesses
    with st.container():
        if notes.bad_rows or options["skip_bad_rows"]:
            st.checkbox(OPTIONS["skip_bad_rows"], key=control_key(source, "skip_bad_rows"))
    choices: dict[str, Any] = {
        "coordinates": notes.headings and ("geographic", "planar"),
        "sheet": notes.sheets,
        "header_row": notes.headings and range(201),
        "separator": "separator" in guesses and tuple(SEPARATORS.values()),
        "decimal": notes.headings and tuple(DECIMALS.values()),
        "encoding": not notes.sheets and _ENCODINGS,
        "format": not notes.sheets and FORMATS,
        "rounding": "rounding" in guesses and ("none", "nearest", "up", "att"),
    }
    is_stuck = preview.error is not None and "--" in preview.error and not notes.bad_rows
    if is_stuck:  # it then stays open, since the visitor is at work in it
        source.choices["was_stuck"] = True
    with st.expander(CORRECTIONS, expanded="was_stuck" in source.choices):
        with st.container(horizontal=True):
            _show_columns(source, options)
        with st.container(horizontal=True):
            for name, values in choices.items():
                if values or options[name] is not None:
                    names = {value: _WORDS.get(value, str(value)) for value in values or ()}
                    names |= {0: "none"} if name == "header_row" else {}
                    _choose(source, name, OPTIONS[name], names, guesses.get(name))
        if "zero_is_no_way" in guesses or options["zero_is_no_way"]:
            st.checkbox(OPTIONS["zero_is_no_way"], key=control_key(source, "zero_is_no_way"))
        if guesses.get("format") != "matrix" or options["crs"] or options["centres"]:
            _show_geometry(source)


def _file_options(source: Source) -> dict[str, Any]:
    """The options that decide which columns there are."""
    ticks = {name: choice(source, name) or None for name in _TICKS}
    return {name: choice(source, name) for name in FILE_OPTIONS} | ticks


def _show_geometry(source: Source) -> None:
    st.text_input(
        OPTIONS["crs"],
        key=control_key(source, "crs"),
        placeholder="Such as EPSG:27700",
        help="The system of eastings and northings. They then become latitude and longitude.",
    )
    st.checkbox(
        OPTIONS["centres"],
        key=control_key(source, "centres"),
        help="Each polygon, such as a field or a building, becomes a place at its centre.",
    )


def _show_columns(source: Source, options: dict[str, Any]) -> None:
    notes = source.parsed(_file_options(source)).notes
    names = {f"#{n}": heading or f"column {n}" for n, heading in enumerate(notes.headings, 1)}
    guessed = _guessed_columns(notes)
    if "distance_choices" in notes.guesses:
        names = {name: name for name in notes.guesses["distance_choices"]}
    is_matrix = notes.guesses.get("format") == "matrix"
    fields = {"distance": "Distance"} if "distance" in guessed else {} if is_matrix else _FIELDS
    in_use = {*guessed, *(options["column"] or ())}
    if fields is _FIELDS and not in_use.isdisjoint(("role", *_DEPOT_ROW_FIELDS)):
        fields = _FIELDS | _DEPOT_ROW_FIELDS
    for field, label in fields.items() if names else ():
        optional = {} if field in ("north", "east", "distance") else {"": "none"}
        _choose(source, _column_control(field, notes), label, names | optional, guessed.get(field))
    chosen = options["column"] or notes.guesses.get("column", {})
    if order := next((order for order in _ORDERS if order in chosen), None):
        _choose(source, _column_control("order", notes), "Order in the cell", _ORDERS, order)


def _choose(source: Source, control: str, label: str, names: dict[Any, str], guess: Any) -> None:
    if (chosen := choice(source, control)) is not None and chosen not in names:
        names = names | {chosen: str(chosen)}  # it still counts, so it must show
    st.selectbox(
        label,
        list(names),
        index=None,
        format_func=names.__getitem__,
        placeholder="Automatic" if guess is None else f"Auto: {names.get(guess, guess)}",
        key=control_key(source, control),
        width=205,
    )


def _column_control(field: str, notes: Notes) -> str:
    """Under other headings, a choice of column would mean something else."""
    return f"column-{field}-{hash(tuple(notes.headings))}"


def _guessed_columns(notes: Notes) -> dict[str, str]:
    guessed = {}
    for field, column in notes.guesses.get("column", {}).items():
        axes = set(field.split("_"))
        sides = ["north"] * bool(axes & {"lat", "y"}) + ["east"] * bool(axes & {"lon", "x"})
        for name in sides or [field]:
            guessed[name] = f"#{column + 1}" if isinstance(column, int) else column
    return guessed


def _position(chosen: dict[str, str], kind: str | None, notes: Notes) -> dict[str, str]:
    """The `column` option for the position, if the visitor has had a say in it."""
    columns = _guessed_columns(notes) | chosen
    if chosen.keys().isdisjoint(("north", "east", "order")) or {"north", "east"} - columns.keys():
        return {}
    north, east = columns["north"], columns["east"]
    cells = [row[int(column[1:]) - 1] for row in notes.first_rows for column in (north, east)]
    halves = [half for cell in cells for half in (north == east and pair(cell)) or [cell]]
    if kind is None and any((value := angle(half)) and abs(value.degrees) > 360 for half in halves):
        kind = "planar"
    is_planar = (kind or notes.guesses.get("coordinates")) == "planar"
    if north == east:
        return {"x_y" if is_planar else chosen.get("order", "lat_lon"): north}
    return {"y": north, "x": east} if is_planar else {"lat": north, "lon": east}
