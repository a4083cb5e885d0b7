import os

import pytest

from tests.browser.driving import Server, chromium, find_chromium, open_as_new_visitor


@pytest.fixture(scope="package")
def browser():
    if find_chromium() is None:
        give_up = pytest.fail if os.environ.get("CI") else pytest.skip
        give_up("The browser tests need Chromium or Chrome on the PATH.")
    with chromium() as running:
        yield running


@pytest.fixture(scope="package")
def server(browser):
    with Server() as running:
        yield running


@pytest.fixture
def visit(browser, server):
    """`visit("Solve")` opens that page as a new visitor; `on=` names another server.

    A test fails, with the traceback, if a server that it visited logged one: the page hides it.
    """
    pages = []
    logged_before = {}

    def open_page(path="", on=server, **view):
        logged_before.setdefault(on, len(on.log()))
        pages.append(open_as_new_visitor(browser, on, path, **view))
        return pages[-1]

    yield open_page
    for page in pages:
        page.context.close()
    logged = "".join(each.log()[start:] for each, start in logged_before.items())
    assert "Traceback" not in logged, logged
