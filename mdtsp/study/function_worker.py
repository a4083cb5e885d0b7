"""The program of the process that holds a user's functions."""

import inspect
import random
import time
import traceback
from collections.abc import Callable, Iterator
from functools import partial
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from mdtsp.plans import evaluate
from mdtsp.problem import InputError, Instance
from mdtsp.processes import Parent
from mdtsp.study.function_packing import PackedFunction, is_users_path, with_its_modules

_OFFERED = ("seed", "time_limit")
_LONGEST_FAULT = 2_000


class Load(NamedTuple):
    """Answered with `with_its_modules` of the function if `wants_copy`, or else with ()."""

    name: str
    function: PackedFunction
    wants_copy: bool = False


class Call(NamedTuple):
    """Answered at the start, then with the seconds taken, then with the routes and warnings."""

    name: str
    instance: Instance
    seed: int
    time_limit: float


class Fault(NamedTuple):
    """Takes the place of a request's remaining answers. The text completes "The function …"."""

    text: str


def serve(parent: Parent) -> None:
    functions: dict[str, Callable[..., Any]] = {}
    parent.send("ready")
    while True:
        request, _ = parent.receive()
        if isinstance(request, Load):
            parent.send(_load(request, functions))
        else:
            for answer in _call(request, functions[request.name]):
                parent.send(answer)


def _load(request: Load, functions: dict[str, Callable[..., Any]]) -> object:
    try:
        function = request.function.unpack()
    except BaseException as error:
        return _fault(f"cannot be loaded: {_described(error)}")
    if not callable(function):
        return _fault(f"cannot be called: it is of type {type(function).__name__}")
    try:
        _bound(function, None, dict.fromkeys(_OFFERED))
    except TypeError as error:
        return _fault(f"must take an instance, and need no more than seed and time_limit: {error}")
    functions[request.name] = function
    return with_its_modules(function) if request.wants_copy else ()


def _call(request: Call, function: Callable[..., Any]) -> Iterator[object]:
    instance = request.instance
    call = _bound(function, instance, {name: getattr(request, name) for name in _OFFERED})
    # So that a function which draws from these repeats, whichever runs came before it here.
    random.seed(request.seed)
    np.random.seed(request.seed % 2**32)
    yield "started"
    try:
        began = time.perf_counter()
        plan = _computed(call(), most=3 * (len(instance.vehicles) + len(instance.targets)))
        seconds = time.perf_counter() - began
    except BaseException as error:
        yield _fault(f"raised {_described(error)}")
        return
    yield seconds
    if plan is None:
        yield _fault("returned None. Return a route for each vehicle")
        return
    try:
        result = evaluate(instance, plan)
    except InputError as error:
        yield _fault(f"returned an invalid plan. {error}")
    except BaseException as error:
        yield _fault(f"returned a plan that cannot be read: {_described(error)}")
    else:
        yield result.routes, result.warnings


def _computed(plan: Any, most: int, depth: int = 3) -> Any:
    """With lists for the generators of routes, sorties and stops, whose work must be timed too.

    One may never end, so it is cut at `most` items, which is more than a valid plan has.
    """
    if depth and isinstance(plan, dict):
        return {key: _computed(part, most, depth - 1) for key, part in plan.items()}
    if depth and (type(plan) in (list, tuple) or isinstance(plan, Iterator)):
        parts = islice(plan, most) if isinstance(plan, Iterator) else plan
        return [_computed(part, most, depth - 1) for part in parts]
    return plan


def _bound(
    function: Callable[..., Any], instance: Instance | None, offered: dict[str, Any]
) -> Callable[[], Any]:
    """The call, with those of `offered` that the function names and that no partial has fixed."""
    try:
        signature = inspect.signature(function)
    except (TypeError, ValueError):  # a compiled function may not tell
        return partial(function, instance)
    fixed = function.keywords if isinstance(function, partial) else {}
    arguments, keywords = [instance], {}
    for name, parameter in list(signature.parameters.items())[1:]:
        if parameter.kind is parameter.POSITIONAL_ONLY:
            if (value := offered.get(name, parameter.default)) is parameter.empty:
                break  # `bind` names it
            arguments.append(value)
        elif name in offered and name not in fixed:
            keywords[name] = offered[name]
    signature.bind(*arguments, **keywords)
    return partial(function, *arguments, **keywords)


def _described(error: BaseException) -> str:
    """The error, with the last line of the user's own that it passed."""
    summary = traceback.TracebackException.from_exception(error, lookup_lines=False)
    text = " ".join("".join(summary.format_exception_only()).split())
    places = [
        f" (in {frame.name}, line {frame.lineno})"  # a pickled function has lost its file's name
        for frame in summary.stack
        if is_users_path(frame.filename) and not frame.filename.startswith(("<frozen", "<string"))
    ]
    return text[: _LONGEST_FAULT // 2] + "".join(places[-1:])


def _fault(text: str) -> Fault:
    text = " ".join(text.encode(errors="replace").decode().split()).rstrip(".")
    return Fault(f"{text}." if len(text) <= _LONGEST_FAULT else f"{text[:_LONGEST_FAULT]}…")
