"""Compiling the search on a second core, while this process compiles something else."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from mdtsp.processes import Child, ChildError, Parent
from mdtsp.solvers import search
from mdtsp.solvers.options import available_cores
from mdtsp.solvers.search.kernels.anneal import anneal


@contextmanager
def filling_cache(is_general: bool) -> Iterator[None]:
    """On first use, fill the search's cache meanwhile. If that fails, `prepare` still compiles."""
    main_loop: Any = anneal
    folder = main_loop.stats.cache_path
    if not folder or any(Path(folder).glob("*.nbc")) or available_cores() == 1:
        yield
        return
    with Child(__name__, str(int(is_general))) as child:
        yield
        with suppress(ChildError):
            child.receive_when_ready()


def serve(parent: Parent, is_general: str) -> None:
    """The program of the process that compiles."""
    if hasattr(os, "nice"):
        os.nice(5)
    search.prepare(bool(int(is_general)))
    parent.send("compiled")
