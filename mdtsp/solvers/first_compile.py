"""Compiling some kernels on other cores, while this process compiles the rest."""

import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from importlib import import_module

from mdtsp.processes import Child, ChildError, Parent
from mdtsp.solvers.compiled.cache import cache_folder
from mdtsp.solvers.options import available_cores


@contextmanager
def filling_caches(preparers: dict[str, str], is_general: bool) -> Iterator[None]:
    """On first use, run each module's `prepare` in a process of its own meanwhile.

    Each comes with a module whose kernels it compiles. If that fails, `prepare` still compiles.
    """
    with ExitStack() as stack:
        children = [
            stack.enter_context(Child(__name__, module, str(int(is_general))))
            for module, kernels in preparers.items()
            if _is_cold(kernels) and available_cores() > 1
        ]
        yield
        for child in children:
            with suppress(ChildError):
                child.receive_when_ready()


def serve(parent: Parent, module: str, is_general: str) -> None:
    """The program of a process that compiles."""
    if hasattr(os, "nice"):
        os.nice(5)
    import_module(module).prepare(bool(int(is_general)))
    parent.send("compiled")


def _is_cold(kernels: str) -> bool:
    folder = cache_folder(kernels)
    return folder is not None and not any(folder.glob("*.nbc"))
