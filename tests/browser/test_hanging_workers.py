from playwright.sync_api import expect

from tests.browser.driving import Server, go_to
from tests.browser.solving import press
from tests.processes.support import hanging_at


def test_the_pages_say_that_workers_hang_at_start_up(visit, tmp_path):
    hook = hanging_at("numpy", tmp_path)
    with Server(PYTHONPATH=str(hook), MDTSP_STALL_SECONDS="2", MDTSP_WORKERS="1") as server:
        page = visit(on=server)
        message = page.get_by_text("The worker processes cannot start")
        expect(message).to_be_visible()
        expect(page.get_by_text("Preparing")).to_have_count(0)

        go_to(page, "Solve")
        press(page, "Solve")
        expect(message.filter(has_text="You can solve again")).to_be_visible()
        expect(page.get_by_text("Preparing")).to_have_count(0)
        expect(message).to_have_count(1)
        assert "did nothing for 2 s while getting ready" in server.log()

        go_to(page, "Compare")
        press(page, "Run the paper's study")
        expect(page.get_by_text("0 of 480 runs finished")).to_be_visible()  # and none has failed
        expect(message).to_be_visible()
        expect(page.get_by_role("button", name="Continue")).to_be_visible()
