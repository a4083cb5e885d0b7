"""Editing an instance without a page."""

from itertools import count

from mdtsp import generate
from mdtsp.dashboard.editing.browser_edits import receive
from mdtsp.dashboard.editing.cells import text_of
from mdtsp.dashboard.editing.editor import Editor
from mdtsp.dashboard.editing.source import Source
from mdtsp.dashboard.limits import Limits


class Page:
    """Sends an editor what a browser would."""

    def __init__(self, instance=None, file=None, limits=None, **fleet):
        self.editor = Editor(instance or generate(3), limits or Limits())
        self._numbers = count(1)
        if file:
            self.use(file, **fleet)

    def use(self, file, **fleet):
        preview = Source("sites", file.encode()).with_fleet({}, fleet)
        self.editor.use(preview.reading.instance, preview.possible_targets(), preview.road_users)

    def edit(self, table, action, names, **more):
        rows = self.editor.tables.rows(table)
        keys = names and [next((k for k in rows if rows[k].get("id") == n), n) for n in names]
        own = {"sender": "tab", "number": next(self._numbers), "token": self.editor.tables.token}
        return own | {"table": table, "action": action, "rows": keys, **more}

    def send(self, *arguments, **more):
        receive(self.editor, [self.edit(*arguments, **more)])

    def type(self, table, name, column, text):
        self.send(table, "set", name and [name], column=column, text=text)

    def type_air(self, column, text):
        """Into the row of zones and wind."""
        sent = self.edit("vehicles", "set", None, column=column, text=text)
        receive(self.editor, [sent | {"table": "airspaces", "rows": ["airspace-0"]}])

    def cells(self, table):
        tables = self.editor.tables
        columns = tables.columns(table).items()
        return [
            {name: text_of(row.get(name), column, tables.vehicles) for name, column in columns}
            for row in tables.rows(table).values()
        ]

    @property
    def faults(self):
        return " ".join(fault.message for fault in self.editor.step.faults)

    @property
    def notices(self):
        return " ".join(self.editor.notices)

    @property
    def instance(self):
        assert not self.faults
        return self.editor.step.instance

    @property
    def names(self):
        return "".join(target.id for target in self.instance.targets)
