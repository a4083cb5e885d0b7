import os
import signal

import pytest

from mdtsp.solvers import auto

# Idle BLAS threads spin for a quarter of a second in each of the many processes that tests start.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


def pytest_xdist_setupnodes():
    """Compile once, before the tests' processes would each do so."""
    for is_general in False, True:
        auto.prepare(is_general)


@pytest.fixture(scope="session", autouse=True)
def ctrl_c_interrupts():
    """A shell starts a background job with Ctrl-C ignored, and its children inherit that."""
    signal.signal(signal.SIGINT, signal.default_int_handler)
