"""Decorators for compiled code.

Kernels run without reference counting, which otherwise dominates calls that pass tuples of
arrays. So they cannot allocate, return or copy arrays: Python allocates, and kernels fill in.
"""

import hashlib
import inspect
import os
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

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
    folder = _cache_folder(Path(inspect.getfile(function)).parent)
    config: Any = numba.config
    usual, config.CACHE_DIR = config.CACHE_DIR, str(folder or "")
    try:
        return cast(Function, numba.njit(nogil=True, cache=bool(folder), **_OPTIONS)(function))
    finally:
        config.CACHE_DIR = usual


@cache
def _cache_folder(package: Path) -> Path | None:
    """A writable folder named after the package's kernels.

    Numba notices a change only in the file of the cached function, not in those that it calls.
    """
    digest = hashlib.sha256()
    for source in sorted({*package.glob("*.py"), *Path(__file__).parent.glob("*.py")}):
        if b"compiled.jit" in (text := source.read_bytes()) or source.name == "jit.py":
            digest.update(text)
    user_cache = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    for root in (os.environ.get("NUMBA_CACHE_DIR"), user_cache, Path(package, "__pycache__")):
        if root and _is_writable(folder := Path(root, "mdtsp", digest.hexdigest()[:16])):
            return folder
    return None


def _is_writable(folder: Path) -> bool:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return False
    return True
