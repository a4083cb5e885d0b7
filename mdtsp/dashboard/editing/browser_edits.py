"""Edits as a browser sends them: numbered, and again and again until they are acknowledged."""

from typing import Annotated, Literal

from pydantic import BaseModel, Field, ValidationError

from mdtsp.dashboard.editing import airspace, edits
from mdtsp.dashboard.editing.cells import rows_named
from mdtsp.dashboard.editing.columns import Tab, Table, airspace_columns
from mdtsp.dashboard.editing.editor import Editor
from mdtsp.formats.contents import counted
from mdtsp.problem.errors import quote

_MOST_SENDERS = 100  # each load of a page is one

Key = Annotated[str, Field(min_length=1, max_length=100)]


class Edit(BaseModel):
    sender: Key
    number: int
    token: str  # of the tables that were on the screen
    table: Table | Literal["airspaces"]
    tab: Tab = "main"
    action: Literal["set", "paste", "add", "remove"]
    rows: list[Key] | None = None  # None means all that match the search
    search: str = ""
    column: str = ""
    text: str = ""


def receive(editor: Editor, sent: object) -> None:
    """Make each edit that has not been made yet, in order."""
    for fields in sent if isinstance(sent, list) else ():
        try:
            edit = Edit.model_validate(fields)
        except ValidationError:
            editor.tell("An edit could not be understood. Reload the page, and make it again.")
            continue
        if edit.number > editor.last_received.get(edit.sender, 0):
            _make(editor, edit)
            others = [item for item in editor.last_received.items() if item[0] != edit.sender]
            editor.last_received = dict([*others, (edit.sender, edit.number)][-_MOST_SENDERS:])


def _make(editor: Editor, edit: Edit) -> None:
    if edit.token != editor.tables.token:
        typed = f" ({quote(edit.text)})" if edit.text else ""
        editor.tell(f"An edit{typed} was not made, since it was meant for another instance.")
    elif edit.table == "airspaces":
        _edit_airspace(editor, edit)
    else:
        _edit_rows(editor, edit, edit.table)


def _edit_airspace(editor: Editor, edit: Edit) -> None:
    column = airspace_columns(editor.tables.original).get(edit.column)
    for key in edit.rows or ():
        if column and (profile := editor.tables.airspace_rows.get(key)):
            description = f"set {quote(column.label)} to {quote(edit.text.strip())}"
            editor.edit(description, airspace.set_cell, profile, edit.column, edit.text)


def _edit_rows(editor: Editor, edit: Edit, table: Table) -> None:
    tables = editor.tables
    matching = tables.matching(table, edit.search)
    keys = matching if edit.rows is None else edit.rows
    column = tables.columns(table).get(edit.column)
    label, whom = column.label.lower() if column else "cell", _named(editor, table, keys)
    if edit.action == "add":
        editor.edit(f"add a {table.removesuffix('s')}", edits.add, table, keys)
    elif edit.action == "remove":
        editor.edit(f"remove {whom}", edits.remove, table, keys)
    elif edit.action == "paste":
        onward = matching[matching.index(keys[0]) :] if keys and keys[0] in matching else []
        where = table, onward, edit.column, edit.text, edit.tab
        editor.edit(f"paste at {whom}", edits.paste, *where)
    else:
        name = edit.text.strip()
        description = f"set the {label} of {whom} to {quote(name)}"
        description = description if name else f"empty the {label} of {whom}"
        editor.edit(description, edits.set_cells, table, keys, edit.column, edit.text)
        if name and column and column.kind == "place" and not rows_named(name, tables.places):
            editor.tell(f"No place is called {quote(name)}, so the {label} only took that name.")
        rows = tables.rows(table)
        unused = [key for key in keys if tables.is_unused(rows.get(key, {}), edit.column)]
        if name and unused:
            whose = _named(editor, table, unused)
            editor.tell(f"No speed was set for {whose}: the roads or a table give the times.")


def _named(editor: Editor, table: Table, keys: list[str]) -> str:
    name = editor.tables.rows(table).get(keys[0], {}).get("id") if len(keys) == 1 else None
    return quote(name) if name else counted(len(keys), table.removesuffix("s"))
