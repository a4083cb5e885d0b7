"""The saved study: JSON Lines, with the study on the first line and then a line per run.

Lines are only ever appended, so a kill can spoil the last one at most.
"""

import json
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Annotated, Any, NotRequired

from pydantic import Field, TypeAdapter, with_config
from typing_extensions import TypedDict

from mdtsp.formats.documents.large_tables import document_with_arrays
from mdtsp.problem import InputError, Instance, Result
from mdtsp.problem.errors import quote
from mdtsp.problem.instance import VERSION
from mdtsp.problem.schema import NO_UNKNOWN_FIELDS, check_header, validate
from mdtsp.study.design import Case, RunKey, Study, listed
from mdtsp.study.method_names import own_methods, saved_method
from mdtsp.study.record import Record
from mdtsp.study.results import Results

FILE_NAME = "study.jsonl"
FORMAT = "mdtsp-study"
_VERSION_WITH_FUNCTIONS = 2


@with_config(NO_UNKNOWN_FIELDS)
class _CaseFields(TypedDict):
    name: str
    group: str
    instance: Any


@with_config(NO_UNKNOWN_FIELDS)
class _StudyFields(TypedDict):
    format: str
    version: int
    methods: Any
    functions: NotRequired[Annotated[list[str], Field(fail_fast=True)]]
    seeds: Any
    time_limit: Any
    iterations: Any
    threads: Any
    instances: Annotated[list[_CaseFields], Field(fail_fast=True)]


@with_config(NO_UNKNOWN_FIELDS)
class _RunFields(TypedDict):
    instance: str
    method: str
    seed: int
    result: NotRequired[dict[str, Any]]
    reason: NotRequired[str]


_STUDY, _RUN = TypeAdapter(_StudyFields), TypeAdapter(_RunFields)


def study_line(study: Study) -> bytes:
    instances = [{**case._asdict(), "instance": case.instance.to_dict()} for case in study.cases]
    settings = {"methods": study.methods, "seeds": study.seeds, **study.options}
    version = max(case.instance.version for case in study.cases)  # so older releases read it
    if functions := own_methods(study.methods):
        settings["functions"], version = functions, max(version, _VERSION_WITH_FUNCTIONS)
    return _line({"format": FORMAT, "version": version, **settings, "instances": instances})


def run_line(record: Record) -> bytes:
    fields: dict[str, Any] = dict(zip(("instance", "method", "seed"), record.key, strict=True))
    if record.result:
        fields["result"] = document_with_arrays(record.result)
        del fields["result"]["instance"]
    else:
        fields["reason"] = record.reason
    return _line(fields)


def to_bytes(results: Results) -> bytes:
    return study_line(results.study) + b"".join(map(run_line, results.records()))


def from_bytes(
    data: bytes, name: str = FILE_NAME, admit: Callable[[Study], object] | None = None
) -> Results:
    """Reopen a study, checking each plan against its instance. An unended last line is dropped.

    `admit` may refuse the study, by raising, before its runs are read.
    """
    first, *lines = data.split(b"\n")
    with _reading(name, 1):
        results = Results(_study(_parsed(first)))
    if admit:
        admit(results.study)
    latest = {}  # a run that was done again has several lines
    for number, line in enumerate(lines[:-1], 2):
        if line.strip():
            with _reading(name, number):
                fields = _run_fields(_parsed(line), results)
            latest[fields["instance"], fields["method"], fields["seed"]] = number, fields
    for key, (number, fields) in latest.items():
        with _reading(name, number):
            results.add(_record(key, fields, results.cases[key[0]].instance))
    return results


@contextmanager
def _reading(name: str, line: int) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        way_out = f"Choose a study's {FILE_NAME}." if line == 1 else "Delete the line to redo it."
        raise InputError(f"{name}, line {line}: {error} {way_out}") from None


def _line(document: dict[str, Any]) -> bytes:
    return json.dumps(document, separators=(",", ":")).encode() + b"\n"


def _parsed(line: bytes) -> Any:
    try:
        return json.loads(line)
    except (ValueError, RecursionError):
        raise InputError("this is not a line of a saved study.") from None


def _study(document: Any) -> Study:
    check_header(document, FORMAT, VERSION)
    fields = validate(_STUDY, document)
    functions = set(fields.get("functions", ()))
    return Study(
        [
            Case(case["name"], case["group"], Instance.from_dict(case["instance"]))
            for case in fields["instances"]
        ],
        [saved_method(name, functions) for name in listed("methods", fields["methods"])],
        fields["seeds"],
        time_limit=fields["time_limit"],
        iterations=fields["iterations"],
        threads=fields["threads"],
    )


def _run_fields(document: Any, results: Results) -> _RunFields:
    if not isinstance(document, dict):
        raise InputError(f"expected a run, not {quote(document)}.")
    fields, study = validate(_RUN, document), results.study
    name, method, seed = fields["instance"], fields["method"], fields["seed"]
    if name not in results.cases or method not in study.methods or seed not in study.seeds:
        raise InputError(f"the study has no run of {quote(method)} on {quote(name)}, seed {seed}.")
    return fields


def _record(key: RunKey, fields: _RunFields, instance: Instance) -> Record:
    if "result" not in fields:
        return Record(key, reason=fields.get("reason", "No reason was saved."))
    result = Result.from_dict({**fields["result"], "instance": document_with_arrays(instance)})
    if (result.method, result.seed) != key[1:]:
        raise InputError("the result's method or seed is that of another run.")
    return Record(key, replace(result, instance=instance))  # all runs share its tables
