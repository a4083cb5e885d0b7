"""Overriding the readers' guesses: the page's counterpart of the command line's flags."""

import re
from typing import Any

import streamlit as st

from mdtsp.dashboard.instance_page.source import Preview, Source
from mdtsp.formats.contents import Notes
from mdtsp.formats.options import DECIMALS, FORMATS, SEPARATORS
from mdtsp.formats.tables.cells.coordinates import angle, pair

_TITLE = "Correct the reading"
_FILE_LABELS = {
    "format": "Format",
    "sheet": "Sheet",
    "encoding": "Encoding",
    "separator": "Separator",
    "decimal": "Decimal mark",
    "header_row": "Header row",
}
_LABELS = _FILE_LABELS | {
    "coordinates": "Coordinates",
    "rounding": "Rounding",
    "depot": "Depots",
    "vehicles": "Vehicles",
    "speeds": "Speeds",
    "fleet": "a fleet file",
    "skip_bad_rows": "Skip bad rows",
    "column": _TITLE,
}
_FIELDS = {
    "north": "Latitude or y",
    "east": "Longitude or x",
    "name": "Name",
    "role": "Role (depot or target)",
    "vehicles": "Allowed vehicles",
    "service_time": "Service time",
    "speed": "Speed",
    "max_time": "Time limit",
    "end": "End",
}
_ENCODINGS = (
    *("utf-8", "utf-16", "cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp1257", "cp850"),
    *("iso8859-2", "iso8859-15", "mac-roman", "koi8-r", "cp932", "gb18030", "big5", "cp949"),
)
_ORDERS = {"lat_lon": "latitude first", "lon_lat": "longitude first"}
_WORDS = {mark: word for word, mark in (SEPARATORS | DECIMALS).items()} | {"": "none"}
_COLUMN_FLAGS = re.compile(r"--column( \w+=\w*)?( --column \w+=\w+)*(, or with [^.]+)?")
_FLAG = re.compile(r"(?<= )--([a-z-]+)(?: (planar|geographic|comma|point))?")


def in_page_words(message: str) -> str:
    """The readers' advice names flags. On the page, it names the controls instead."""

    def control(flag: re.Match[str]) -> str:
        label = _LABELS.get(flag[1].replace("-", "_"))
        return f"“{label}{f': {flag[2]}' if flag[2] else ''}”" if label else flag[0]

    worded = _FLAG.sub(control, _COLUMN_FLAGS.sub(f"“{_TITLE}”", message))
    worded = worded.replace(f"with “{_TITLE}”", f"under “{_TITLE}”")
    return worded.replace("skip bad rows with “", "tick “")


def chosen_options(source: Source) -> dict[str, Any]:
    """Read from the controls' state, since they are drawn only after the file is parsed."""
    options = {name: st.session_state.get(source.key(name)) for name in _FILE_LABELS}
    options["skip_bad_rows"] = st.session_state.get(source.key("skip_bad_rows")) or None
    notes = source.parsed(options).notes
    options |= {
        name: st.session_state.get(source.key(name)) for name in ("coordinates", "rounding")
    }
    chosen = {
        field: choice
        for field in (*_FIELDS, "distance", "order")
        if (choice := st.session_state.get(_column_key(source, field, notes))) is not None
    }
    position = _position(chosen, options["coordinates"], notes)
    others = {field: chosen[field] for field in chosen if field not in ("north", "east", "order")}
    return options | {"column": position | others or None}


def show_corrections(source: Source, options: dict[str, Any], preview: Preview) -> None:
    notes, guesses = preview.notes, preview.notes.guesses
    with st.container():
        if notes.bad_rows or options["skip_bad_rows"]:
            st.checkbox(_LABELS["skip_bad_rows"], key=source.key("skip_bad_rows"))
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
        st.session_state[source.key("was_stuck")] = True
    with st.expander(_TITLE, expanded=source.key("was_stuck") in st.session_state):
        with st.container(horizontal=True):
            _show_columns(source, options)
        with st.container(horizontal=True):
            for name, values in choices.items():
                if values or options[name] is not None:
                    names = {value: _WORDS.get(value, str(value)) for value in values or ()}
                    names |= {0: "none"} if name == "header_row" else {}
                    names = names or {options[name]: str(options[name])}
                    _choose(_LABELS[name], names, guesses.get(name), source.key(name))


def _show_columns(source: Source, options: dict[str, Any]) -> None:
    notes = source.parsed({name: options[name] for name in (*_FILE_LABELS, "skip_bad_rows")}).notes
    names = {f"#{n}": heading or f"column {n}" for n, heading in enumerate(notes.headings, 1)}
    guessed = _guessed_columns(notes)
    if "distance_choices" in notes.guesses:
        names = {name: name for name in notes.guesses["distance_choices"]}
    is_matrix = notes.guesses.get("format") == "matrix"
    fields = {"distance": "Distance"} if "distance" in guessed else {} if is_matrix else _FIELDS
    for field, label in fields.items() if names else ():
        optional = {} if field in ("north", "east", "distance") else {"": "none"}
        _choose(label, names | optional, guessed.get(field), _column_key(source, field, notes))
    chosen = options["column"] or notes.guesses.get("column", {})
    if order := next((order for order in _ORDERS if order in chosen), None):
        _choose("Order in the cell", _ORDERS, order, _column_key(source, "order", notes))


def _choose(label: str, names: dict[Any, str], guess: Any, key: str) -> None:
    st.selectbox(
        label,
        list(names),
        index=None,
        format_func=names.__getitem__,
        placeholder="Automatic" if guess is None else f"Auto: {names.get(guess, guess)}",
        key=key,
        width=205,
    )


def _column_key(source: Source, field: str, notes: Notes) -> str:
    """Under other headings, a choice of column would mean something else."""
    return source.key(f"column-{field}-{hash(tuple(notes.headings))}")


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
