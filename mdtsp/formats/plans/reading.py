"""Telling the forms of a plan apart: by type in Python, and by content in a file.

The readers of tables are imported only when a plan needs them.
"""

import os
from collections.abc import Iterable, Mapping
from typing import Any, TypeAlias

from mdtsp.formats.contents import Notes
from mdtsp.formats.decoding.archives import is_workbook, unpacked
from mdtsp.formats.decoding.text import decode
from mdtsp.formats.files import PathLike, load
from mdtsp.formats.fleet.named_files import naming
from mdtsp.formats.frames import FRAME_NAME, Frame, is_frame
from mdtsp.formats.plans import vrplib
from mdtsp.formats.plans.builder import PlanBuilder
from mdtsp.formats.plans.lists import is_list, read_lists
from mdtsp.formats.recognition import markup_of
from mdtsp.problem import InputError, Instance, Result, result
from mdtsp.problem.given_plan import GivenPlan

PlanLike: TypeAlias = Mapping[Any, Any] | Iterable[Any] | Frame | Result | PathLike

_FILES = "Give a table of vehicle and stop, a VRPLIB solution, or a saved result."
_CODE_PAGES = (
    *(f"cp{number}" for number in (1252, 1250, 1251, *range(1253, 1259), 874, 932, 936, 949, 950)),
    *("mac-roman", "cp850"),
)
_NAMES_TRIED, _BYTES_TRIED = 200, 200_000


def read_plan(instance: Instance, plan: PlanLike) -> GivenPlan:
    """Raise `InputError` if it is no plan at all. A plan that breaks rules is still returned."""
    if isinstance(plan, str | os.PathLike):
        return read_plan_bytes(instance, load(plan), str(plan))
    if isinstance(plan, bytes):
        return read_plan_bytes(instance, plan, "")
    builder, plan = PlanBuilder(instance), _without_series(plan)
    if isinstance(plan, Result):
        _read_result(plan, builder)
    elif is_frame(plan):
        from mdtsp.formats.plans.table import read_plan_table
        from mdtsp.formats.tables.sources.frame import frame_table

        with naming(FRAME_NAME):
            read_plan_table(frame_table(plan), builder)
    else:
        _read_document(plan, builder)
    return builder.finish()


def read_plan_bytes(instance: Instance, data: bytes, file_name: str) -> GivenPlan:
    builder = PlanBuilder(instance)
    with naming(file_name):
        data = unpacked(data, builder.notes)
        if is_workbook(data):
            from mdtsp.formats.plans.table_files import read_workbook

            read_workbook(data, builder)
        else:
            _read_text(_decoded(data, builder), builder)
    return builder.finish(file_name)


def _without_series(plan: Any) -> Any:
    """The labels of a pandas Series are vehicles: of a route each, or of a stop each."""
    if not hasattr(plan, "to_frame") or is_frame(plan) or not hasattr(plan, "items"):
        return plan
    if plan.index.name is None and plan.index.dtype.kind == "i":
        return plan.tolist()
    return plan.to_dict() if any(map(is_list, plan)) else plan.to_frame()


def _read_text(text: str, builder: PlanBuilder) -> None:
    if not text or text.isspace():
        raise InputError("it is empty.")
    if (markup := markup_of(text)) == "json":
        from mdtsp.formats.documents.dispatch import json_document

        _read_document(json_document(text), builder)
    elif markup:
        raise InputError(f"this is XML, from which no plan is read. {_FILES}")
    elif vrplib.is_solution(text):
        vrplib.read_solution(text, builder)
    else:
        from mdtsp.formats.plans.table_files import read_delimited

        read_delimited(text, builder)


def _read_document(document: Any, builder: PlanBuilder) -> None:
    if isinstance(document, Mapping) and "routes" not in builder.vehicles.exact:
        if document.get("format") == result.FORMAT:
            try:
                return _read_result(Result.from_dict(document), builder)
            except InputError as error:
                if not document.get("routes"):
                    raise
                cause = str(error).partition(". The result is not valid")[0].rstrip(".")
                builder.notes.warn(f"Only the routes of this result were read ({cause}).")
        if "routes" in document:
            document = document["routes"]
        elif document.keys() >= {"vehicles", "targets"}:
            raise InputError(f"this is an instance, not a plan. {_FILES}")
        elif document.keys() & {"features", "fileType"}:
            raise InputError(f"no plan is read from a map or a mission. {_FILES}")
    if _is_list_of_stops(document):
        from mdtsp.formats.plans.table import read_plan_table
        from mdtsp.formats.tables.records import table_of

        return read_plan_table(table_of(document), builder)
    return read_lists(document, builder)


def _is_list_of_stops(document: Any) -> bool:
    """A record for each stop, as against one for each route."""
    if not isinstance(document, list) or not document:
        return False
    return all(
        isinstance(item, dict)
        and all(isinstance(key, str) for key in item)
        and not item.keys() & {"targets", "sorties"}
        for item in document
    )


def _read_result(saved: Result, builder: PlanBuilder) -> None:
    builder.given.saved = saved
    builder.notes.understood.append("a result")
    read_lists(saved.routes, builder)


def _decoded(data: bytes, builder: PlanBuilder) -> str:
    """Of the old code pages, the right one is that which spells the instance's names."""
    guess = Notes()
    text = decode(data, None, guess)
    names = [n for n in (*builder.vehicles.names, *builder.targets.names) if not n.isascii()]
    if not guess.warnings or not names:
        return text

    def found(code_page: str) -> int:
        head = data[:_BYTES_TRIED].decode(code_page, errors="replace")
        return sum(name in head for name in names[:_NAMES_TRIED])

    best = max((guess.guesses["encoding"], *_CODE_PAGES), key=found)
    builder.notes.understood.append(f"text in {best}")
    return decode(data, best, guess)
