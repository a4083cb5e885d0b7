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
from mdtsp.dashboard.editing.columns import Table
from mdtsp.dashboard.editing.editor import Editor, Step
from mdtsp.dashboard.editing.rows import Rows
from mdtsp.dashboard.outbox import OUTBOX_SCRIPT
from mdtsp.dashboard.text import plain
from mdtsp.dashboard.unfinished import show_unfinished

_ROWS_A_PAGE = 100
_FEWEST_SEARCHED = 12
_MOST_FAULTY_ROWS = 10  # from other pages, shown on this one too
_MOST_SUGGESTED = 1_000
_HTML, _CSS, _SCRIPT = (
    Path(__file__).with_name(f"table.{suffix}").read_text(encoding="utf-8")
    for suffix in ("html", "css", "js")
)
_TITLES: dict[Table, str] = {"vehicles": "Vehicles", "targets": "Targets"}


def show_tables(editor: Editor) -> None:
    received, step = editor.last_received, editor.step
    st.subheader("Edit", anchor=False)
    st.caption(
        "Type in any cell, or paste from a spreadsheet. The top row sets a column for all rows, "
        "or for those that you tick."
    )
    component = st.components.v2.component(
        "edit_table", html=_HTML, css=_CSS, js=OUTBOX_SCRIPT + _SCRIPT
    )
    for table, tab in zip(_TITLES, st.tabs(list(_TITLES.values())), strict=True):
        key = f"{table}_table"
        view = (st.session_state.get(key) or {}).get("view") or {}
        data = _page_of(step, table, int(view.get("page", 0)), str(view.get("search", "")))
        with tab:
            component(key=key, data=data | {"received": received}, on_view_change=lambda: None)
    # Beneath the tables, where a message that comes or goes moves no cell from under the pointer.
    with st.container(key="edit_messages"):
        show_unfinished(step.faults, "They are kept, and it can be solved once they are finished.")
        if editor.notices:
            st.info("  \n".join(map(plain, editor.notices)))


def _page_of(step: Step, table: Table, page: int, search: str) -> dict[str, Any]:
    tables, rows, columns = step.tables, step.tables.rows(table), step.tables.columns(table)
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
        "token": tables.token,
        "noun": table.removesuffix("s"),
        "columns": [
            {"name": name, "heading": own.heading, "kind": own.kind, "blank": own.blank}
            | {"choices": list(own.choices.values()), "isShared": own.is_shared}
            for name, own in columns.items()
        ],
        "rows": [
            {
                "key": key,
                "cells": {
                    name: text_of(rows[key].get(name), column, tables.vehicles)
                    for name, column in columns.items()
                },
                "faults": faults.get(key, {}),
            }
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
