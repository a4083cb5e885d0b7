"""The cache of compiled code never serves what is stale or damaged."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

import mdtsp
from mdtsp.solvers.compiled.cache import sources_of

PACKAGE = Path(mdtsp.__file__).parent
# The smallest kernel: the way from 0 to 2 through 1 is 3.
SCRIPT = """
import numpy as np
from mdtsp.solvers.exact.bounds.shortest_paths import shorten
table = np.array([[0, 1, 9], [9, 0, 2], [9, 9, 0.0]])
shorten(table, 0, 3)
print(table[0, 2], "compiled" if shorten.stats.cache_misses else "loaded")
"""


def run_kernel(cache):
    environment = os.environ | {"NUMBA_CACHE_DIR": str(cache)}
    command = [sys.executable, "-c", SCRIPT]
    return subprocess.check_output(command, env=environment, cwd=PACKAGE.parent, text=True).strip()


def flip_a_bit(content):
    middle = len(content) // 4
    return content[:middle] + bytes([content[middle] ^ 1]) + content[middle + 1 :]


def test_a_damaged_file_is_compiled_again_and_mended(tmp_path):
    assert run_kernel(tmp_path) == "3.0 compiled"
    for pattern, damage in [("*.nbi", lambda content: b""), ("*.nbc", flip_a_bit)]:
        (file,) = tmp_path.rglob(pattern)
        file.write_bytes(damage(file.read_bytes()))
        assert run_kernel(tmp_path) == "3.0 compiled"
    assert run_kernel(tmp_path) == "3.0 loaded"


@pytest.mark.parametrize(
    "module", ["mdtsp.solvers.search.kernels.anneal", "mdtsp.solvers.exact.assignment.tree"]
)
def test_the_digest_covers_every_module_that_a_kernel_imports(module):
    import grimp

    imported = grimp.build_graph("mdtsp", cache_dir=None).find_upstream_modules(module)
    covered = {
        ".".join(file.relative_to(PACKAGE.parent).with_suffix("").parts).removesuffix(".__init__")
        for file in sources_of(module)
    }
    assert covered >= {module, *imported}
    assert any(name.startswith("mdtsp.problem.travel") for name in covered)
