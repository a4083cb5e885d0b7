"""Decorators for compiled code.

Kernels run without reference counting, which otherwise dominates calls that pass tuples of
arrays. So they cannot allocate, return or copy arrays: Python allocates, and kernels fill in.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.extending import overload

from mdtsp.solvers.compiled.cache import keep_on_disk

Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS: dict[str, Any] = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
_INNER_OPTIONS: dict[str, Any] = {**_OPTIONS, "no_cpython_wrapper": True}


def kernel(function: Function) -> Function:
    """Compile a function that only other compiled functions call."""
    return cast(Function, numba.njit(**_INNER_OPTIONS)(function))


def inline(function: Function) -> Function:
    """As `kernel`, for a small hot function whose arguments cost more to pass than it does."""
    return cast(Function, numba.njit(forceinline=True, **_INNER_OPTIONS)(function))


def entry(function: Function) -> Function:
    """Compile a function that Python calls. It releases the GIL, and is cached on disk."""
    dispatcher = numba.njit(nogil=True, **_OPTIONS)(function)
    keep_on_disk(dispatcher, function)
    return cast(Function, dispatcher)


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
