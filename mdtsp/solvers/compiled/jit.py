"""Decorators for compiled code.

Kernels run without reference counting, which otherwise dominates calls that pass tuples of
arrays. So they cannot allocate, return or copy arrays: Python allocates, and kernels fill in.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.extending import intrinsic, overload

from mdtsp.solvers.compiled.cache import keep_on_disk
from mdtsp.solvers.compiled.linking import WholeProgramCompiler

Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS: dict[str, Any] = {
    "_nrt": False,
    "error_model": "numpy",
    "no_cfunc_wrapper": True,
    "pipeline_class": WholeProgramCompiler,
}
_INNER_OPTIONS: dict[str, Any] = {**_OPTIONS, "no_cpython_wrapper": True}


def kernel(function: Function) -> Function:
    """Compile a function that only other compiled functions call."""
    # Unless told otherwise, it would inherit `forceinline` from its first caller.
    return cast(Function, numba.njit(forceinline=False, **_INNER_OPTIONS)(function))


def inline(function: Function) -> Function:
    """As `kernel`, for a small hot function whose arguments cost more to pass than it does."""
    return cast(Function, numba.njit(forceinline=True, **_INNER_OPTIONS)(function))


def entry(function: Function) -> Function:
    """Compile a function that Python calls. It releases the GIL, and is cached on disk."""
    dispatcher = numba.njit(nogil=True, **_OPTIONS)(function)
    keep_on_disk(dispatcher, function)
    return cast(Function, dispatcher)


def _select(typing: Any, condition: Any, one: Any, other: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        choice = builder.select(*arguments)
        choice.set_metadata("unpredictable", builder.module.add_metadata([]))
        return choice

    return numba.int64(numba.boolean, numba.int64, numba.int64), generate


# `one if condition else other` with no branch, for a condition that the processor cannot predict.
either = cast(Callable[[bool, int, int], int], intrinsic(_select))


def is_a(kind: type) -> Callable[[Any], bool]:
    """A test for a class of named tuple. In compiled code it is a constant, and costs nothing."""

    def test(value: Any) -> bool:
        return type(value) is kind

    options: Any = {"forceinline": True, "_nrt": False}

    @overload(test, jit_options=options)
    def constant(value: Any) -> Callable[[Any], bool]:
        answer = value.instance_class is kind

        def compiled(value: Any) -> bool:
            return answer

        return compiled

    return test
