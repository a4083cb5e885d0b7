"""Finding a plan's table in a file: its sheet, or its separator."""

from contextlib import suppress

from mdtsp.formats.contents import Notes
from mdtsp.formats.options import ReadOptions
from mdtsp.formats.plans.builder import PlanBuilder
from mdtsp.formats.plans.columns import known_names, plan_layout
from mdtsp.formats.plans.table import read_plan_table
from mdtsp.formats.tables.sources.delimited import delimited_table
from mdtsp.formats.tables.table import Table
from mdtsp.problem.errors import InputError, listed, quote

_SEPARATORS = (",", ";", "\t", "|")
_SHEET_RANKS = {"plan": 2, "stops": 1}


def read_workbook(data: bytes, builder: PlanBuilder) -> None:
    from mdtsp.formats.tables.sources.workbook import sheets_of

    if not (sheets := sheets_of(data, builder.notes)):
        raise InputError("it is empty.")
    scores = {name: _plan_score(sheet, builder) for name, sheet in sheets.items()}
    best = max(sheets, key=lambda name: (scores[name], _SHEET_RANKS.get(name.casefold(), 0)))
    builder.notes.understood.append(f"sheet {quote(best)}")
    with sheets[best].being_read(builder.notes):
        read_plan_table(sheets[best], builder)
    if others := [quote(name) for name in sheets if name != best and scores[name]]:
        builder.notes.warn(
            f'Read the sheet {quote(best)}, and not {listed(others)}. To choose, name one "Plan".'
        )


def _plan_score(sheet: Table, builder: PlanBuilder) -> int:
    """0 if it is no plan, 1 if it may be, and 2 if it names vehicles too."""
    if sheet.head[0].cells[:2] == ["vehicle", "targets"] and "time" in sheet.head[0].at(2):
        return 0  # our own sheet of routes, whose counts could pass for numbered targets
    with suppress(InputError):
        layout = plan_layout(sheet, builder)
        if any(builder.targets.find(n) is not None for n in layout.values(layout.columns["name"])):
            return 1 + ("vehicle" in layout.columns)
    return 0


def read_delimited(text: str, builder: PlanBuilder) -> None:
    """With no numbers to go by, the right separator is the one that leaves the names whole."""
    tables = []
    for separator in _SEPARATORS:
        with suppress(InputError):
            tables.append(delimited_table(text, ReadOptions(separator=separator), Notes()))
    try:
        tables.insert(0, delimited_table(text, ReadOptions(), Notes()))
    except InputError:
        if not any(known_names(table, builder) for table in tables):
            raise
    read_plan_table(max(tables, key=lambda table: known_names(table, builder)), builder)
