import os

import pytest

from tests.browser.driving import Server, chromium, find_chromium, new_tab, open_in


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


@pytest.fixture(scope="package")
def idle_tabs(browser):
    """A used tab loads the dashboard four times as quickly, having compiled its scripts."""
    return []


@pytest.fixture
def visit(browser, server, idle_tabs):
    """`visit("Solve")` opens that page as a new visitor; `on=` names another server.

    A test fails if a server that it visited logged a traceback, which the page hides, or if the
    browser asked for any address but those servers'.
    """
    pages, requests = [], []
    logged_before = {}

    def note(request):
        requests.append(request.url)

    def open_page(path="", on=server, **view):
        logged_before.setdefault(on, len(on.log()))
        pages.append(page := idle_tabs.pop() if idle_tabs else new_tab(browser))
        page.context.on("request", note)
        return open_in(page, on, path, **view)

    yield open_page
    for page in pages:
        page.context.remove_listener("request", note)
        if page.is_closed() or hasattr(page, "has_socket_route"):
            page.context.close()
        else:
            _tidy(page, server)
            idle_tabs.append(page)
    logged = "".join(each.log()[start:] for each, start in logged_before.items())
    assert "Traceback" not in logged, logged
    own = tuple(f"{each.url}/" for each in logged_before)
    assert not [url for url in requests if url.startswith("http") and not url.startswith(own)]


def _tidy(page, server):
    for other in page.context.pages:
        if other is not page:
            other.close()
    page.unroute_all(behavior="ignoreErrors")
    page.context.unroute_all(behavior="ignoreErrors")
    # The page saves any half-typed cell as it goes, so its storage is cleared after that.
    page.evaluate("""() => addEventListener("pagehide", () => {
        try { sessionStorage.clear(); localStorage.clear(); } catch {}
    })""")
    page.goto(f"{server.url}/_stcore/health")
