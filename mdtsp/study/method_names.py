"""A study's methods: ours by name, and the user's own functions."""

import re
from collections.abc import Callable, Container, Iterable
from functools import partial
from typing import Any, Self

from mdtsp.problem import InputError
from mdtsp.problem.errors import quote
from mdtsp.solvers.methods import METHODS, find_method

LOAD_BALANCING, LOCAL_SEARCH, LP_BOUND = "load balancing", "local search", "LP bound"
_RESERVED = (*METHODS, LOAD_BALANCING, LOCAL_SEARCH, LP_BOUND)  # all stand side by side in charts
_METHOD_NAME = re.compile(r"[a-z][a-z0-9-]{0,39}")
_LONGEST_NAME = 200

Source = Callable[..., Any] | str
"""A function, or the "module:function" that the user typed."""


class OwnMethod(str):
    """The name of a user's function. One read from a file has no `source`, and so cannot run.

    That travels with the name, so a new study made of a saved one's methods imports nothing either.
    """

    source: Source | None

    def __new__(cls, name: str, source: Source | None = None) -> Self:
        if not (name.strip() and name.isprintable() and len(name) <= _LONGEST_NAME):
            raise InputError(
                f"methods: {quote(name)} cannot name a function. "
                f"Use one line of at most {_LONGEST_NAME} characters."
            )
        if name in _RESERVED:
            raise InputError(f"methods: {quote(name)} is one of mdtsp's. Choose another name.")
        method = super().__new__(cls, name)
        method.source = source
        return method


def checked_methods(entries: Iterable[object]) -> tuple[str, ...]:
    """Each entry is a name, a function, "module:function", or a pair of a name and a function."""
    entries = [entry if callable(entry) else _named(entry) for entry in entries]
    taken = {*_RESERVED, *(entry for entry in entries if isinstance(entry, str))}
    methods: dict[str, str] = {}
    for entry in entries:
        if callable(entry):
            if any(source_of(method) is entry for method in methods):
                continue
            entry = OwnMethod(_unused(_name_of(entry), taken), entry)
            taken.add(entry)
        assert isinstance(entry, str)
        if source_of(methods.setdefault(entry, entry)) != source_of(entry):
            raise InputError(f"methods: two are named {quote(entry)}. Give each its own name.")
    return tuple(methods)


def check_known(methods: Iterable[str]) -> None:
    """Raise `InputError` for a name that is neither a function's nor one of our methods."""
    for method in methods:
        if not isinstance(method, OwnMethod):
            find_method(method)


def own_methods(methods: Iterable[str]) -> list[str]:
    """Those that name a user's function, whether or not it is at hand."""
    return [method for method in methods if isinstance(method, OwnMethod)]


def is_source(value: object) -> bool:
    return callable(value) or (isinstance(value, str) and ":" in value)


def source_of(method: str) -> Source | None:
    return method.source if isinstance(method, OwnMethod) else None


def saved_method(name: object, functions: Container[str]) -> str:
    """A method as a file names it. Nothing in a file is ever taken as something to import."""
    return OwnMethod(name) if isinstance(name, str) and name in functions else _plain_name(name)


def _named(entry: object) -> str:
    match entry:
        case OwnMethod():
            return entry
        case str() if ":" in entry or "." in entry:
            return OwnMethod(entry, _reference(entry))
        case (str(name), OwnMethod() as method):
            return OwnMethod(name, method.source)
        case (str(name), function) if callable(function):
            return OwnMethod(name, function)
        case (str(name), str(reference)):
            return OwnMethod(name, _reference(reference))
    return _plain_name(entry, " Give a function of your own itself, or as module:function.")


def _plain_name(name: object, way_out: str = "") -> str:
    """Whether the method exists matters only for running: a saved study may hold any solver's."""
    if not isinstance(name, str) or not _METHOD_NAME.fullmatch(name):
        raise InputError(
            f'methods: {quote(name)} is not a method\'s name, such as "three-stage".{way_out}'
        )
    return name


def _reference(text: str) -> str:
    module, _, function = text.partition(":")
    parts = f"{module}.{function}".split(".")
    if module.endswith(".py") or not all(map(str.isidentifier, parts)):
        raise InputError(
            f"methods: cannot read {quote(text)} as module:function. For the function nearest in "
            "mine.py, in the current folder, write mine:nearest."
        )
    return text


def _name_of(function: Callable[..., Any]) -> str:
    if not isinstance(function, partial):
        return str(getattr(function, "__name__", type(function).__name__)).strip("<>")
    settings = [
        f"{name}={value}"
        for name, value in function.keywords.items()
        if isinstance(value, int | float) or (isinstance(value, str) and value.isidentifier())
    ]
    name = _name_of(function.func) + (f"({', '.join(settings)})" if settings else "")
    return name[: _LONGEST_NAME // 2]


def _unused(name: str, taken: set[str]) -> str:
    if name in _RESERVED:
        name = f"{name} (own)"
    candidate, copies = name, 1
    while candidate in taken:
        copies += 1
        candidate = f"{name} ({copies})"
    return candidate
