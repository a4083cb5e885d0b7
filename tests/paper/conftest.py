import sys

import pytest


@pytest.fixture
def without(monkeypatch):
    """Call with a library's name to make it look uninstalled."""
    return lambda library: monkeypatch.setitem(sys.modules, library, None)
