"""Compiling the search on a second core, while this process compiles something else."""

import os
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from mdtsp.solvers.options import available_cores
from mdtsp.solvers.search.kernels.anneal import anneal

# Its standard input closes when its parent ends, however that happens.
_CHILD = """
import os, threading
threading.Thread(target=lambda: (os.read(0, 1), os._exit(1)), daemon=True).start()
if hasattr(os, "nice"):
    os.nice(5)
from mdtsp.solvers.search import prepare
prepare()
"""


@contextmanager
def filling_cache() -> Iterator[None]:
    """On first use, fill the search's cache meanwhile. If that fails, `prepare` still compiles."""
    main_loop: Any = anneal
    folder, child = main_loop.stats.cache_path, None
    if folder and not any(Path(folder).glob("*.nbc")) and available_cores() > 1:
        with suppress(OSError):
            child = subprocess.Popen(
                [sys.executable, "-P", "-c", _CHILD],
                env=os.environ | {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))},
                stdin=subprocess.PIPE,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
            )
    if child is None:
        yield
        return
    with child:
        yield
        child.wait()
