"""The fleet and the targets, in tables that edit the instance.

`st.data_editor` will not do. It drops keys that are typed while a cell opens, reports an edit only
after a delay, and forgets its edits whenever its data changes or it leaves the screen.
"""

from collections import defaultdict
from itertools import islice
from pathlib import Path
from typing import Any

import streamlit as st

from mdtsp.dashboard.editing.cells import text_of
from mdtsp.dashboard.editing.columns import Column, Tab, Table, airspace_columns, on_tab
from mdtsp.dashboard.editing.editor import Editor, Step
from mdtsp.dashboard.editing.rows import Row, Rows, Tables
from mdtsp.dashboard.shared.outbox import OUTBOX_SCRIPT
from mdtsp.problem.errors import listed

_ROWS_A_PAGE = 100
_FEWEST_SEARCHED = 12
_MOST_FAULTY_ROWS = 10  # from other pages, shown on this one too
_MOST_SUGGESTED = 1_000
_HTML, _CSS, _SCRIPT = (
    Path(__file__).with_name(f"table.{suffix}").read_text(encoding="utf-8")
    for suffix in ("html", "css", "js")
)


def show_rows(editor: Editor, table: Table, tab: Tab = "main") -> None:
    key = f"{table}_table" if tab == "main" else f"{tab}_table"
    view = (st.session_state.get(key) or {}).get("view") or {}
    page, search = int(view.get("page", 0)), str(view.get("search", ""))
    _show(editor, key, _page_of(editor.step, table, tab, page, search))


def show_airspaces(editor: Editor) -> None:
    """A row for each profile with zones or wind, and for whom it holds."""
    tables = editor.tables
    columns, rows = airspace_columns(tables.original), []
    for key, profile in tables.airspace_rows.items():
        cells = tables.profiles.airspaces[profile].cells
        fleet = [row for row in tables.vehicles.values() if row.get("profile") == profile]
        users = listed([row.get("id", "") for row in fleet]) or "no vehicle"
        texts = {name: text_of(cells.get(name), own, {}) for name, own in columns.items()}
        faults = {own.column: own.message for own in editor.step.faults if own.row == key}
        rows.append({"key": key, "cells": {"id": users} | texts, "faults": faults, "fixed": ["id"]})
    headings = _headings({"id": Column("id", "For", "text")} | columns)
    data = {"table": "airspaces", "columns": headings, "rows": rows, "hasFixedRows": True}
    _show(editor, "airspaces_table", data | {"suggestions": {}, "search": ""})


def _show(editor: Editor, key: str, data: dict[str, Any]) -> None:
    component = st.components.v2.component(
        "edit_table", html=_HTML, css=_CSS, js=OUTBOX_SCRIPT + _SCRIPT
    )
    own = {"token": editor.tables.token, "received": editor.last_received}
    component(key=key, data=data | own, on_view_change=lambda: None)


def _headings(columns: dict[str, Column]) -> list[dict[str, Any]]:
    return [
        {"name": name, "heading": own.heading, "hint": own.hint, "kind": own.kind}
        | {"blank": own.blank, "choices": list(own.choices.values()), "isShared": own.is_shared}
        for name, own in columns.items()
    ]


def _row(tables: Tables, row: Row, columns: dict[str, Column]) -> dict[str, Any]:
    cells = {name: text_of(row.get(name), own, tables.vehicles) for name, own in columns.items()}
    unused = [name for name in columns if tables.is_unused(row, name)]
    for name in unused:
        cells[name] = tables.profiles.labels(tables.original)[row["profile"]]
    return {"cells": cells, "fixed": unused}


def _page_of(step: Step, table: Table, tab: Tab, page: int, search: str) -> dict[str, Any]:
    tables, rows = step.tables, step.tables.rows(table)
    columns = on_tab(tables.columns(table), tab)
    matching = tables.matching(table, search)
    pages = max(1, -(-len(matching) // _ROWS_A_PAGE))
    page = min(max(page, 0), pages - 1)
    first = page * _ROWS_A_PAGE
    keys = matching[first : first + _ROWS_A_PAGE]
    faults: dict[str, dict[str | None, str]] = defaultdict(dict)
    for fault in step.faults:
        if fault.row and fault.row in rows:
            faults[fault.row][fault.column] = fault.message
    elsewhere = list(islice((key for key in faults if key not in keys), _MOST_FAULTY_ROWS))
    return {
        "table": table,
        "tab": tab,
        "noun": table.removesuffix("s"),
        "columns": _headings(columns),
        "rows": [
            {"key": key, "faults": faults.get(key, {}), **_row(tables, rows[key], columns)}
            for key in keys + elsewhere
        ],
        "suggestions": {"place": _names(tables.places)}
        if table == "vehicles"
        else {"vehicles": _names(tables.vehicles)},
        "search": search,
        "isSearchable": bool(search) or len(rows) >= _FEWEST_SEARCHED,
        "scope": f"All {len(matching):,}{' found' if search.strip() else ''}",
        "page": page,
        "pages": pages,
        "range": f"{first + 1:,} to {first + len(keys):,} of {len(matching):,}",
    }


def _names(rows: Rows) -> list[str]:
    return [row["id"] for row in islice(rows.values(), _MOST_SUGGESTED) if "id" in row]
