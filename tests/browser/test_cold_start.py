import psutil
import pytest
from playwright.sync_api import expect

from mdtsp.dashboard.shared.frame import PAGES
from tests.browser.driving import Server


@pytest.mark.parametrize("name", PAGES)
def test_each_page_opens_as_the_first_request_to_a_server_that_has_never_run(visit, tmp_path, name):
    # Each worker sets about compiling, which slows all else. Once is enough to try several.
    count = {} if name == "Home" else {"MDTSP_WORKERS": "1"}
    with Server(NUMBA_CACHE_DIR=str(tmp_path), **count) as server:
        page = visit("" if name == "Home" else name, on=server)
        expect(page).to_have_title(f"{name} · mdtsp")
        expect(page.locator(".st-key-menu").get_by_role("link")).to_have_text(list(PAGES))
        expect(page.get_by_role("heading").first).to_be_visible()
        if name in ("Home", "Solve"):
            expect(page.get_by_text("Preparing the solvers")).to_be_visible()
        assert "Traceback" not in server.log()
        workers = server.workers()
    assert workers
    assert not any(psutil.pid_exists(worker.pid) for worker in workers)
