"""Steps on the Solve page, for the tests and for benchmarks/dashboard.py."""

import json

from playwright.sync_api import expect

from mdtsp import Result
from tests.browser.driving import COMPILING_MS, settle


def press(page, name):
    page.get_by_role("button").filter(has=page.get_by_text(name, exact=True)).first.click()


def headline(page):
    return page.locator(".headline")


def finished(page):
    tab, crash = page.get_by_role("tab", name="Routes"), page.get_by_test_id("stException")
    failure = page.get_by_text("The solver failed")
    expect(tab.or_(crash).or_(failure).first).to_be_visible(timeout=COMPILING_MS)
    assert failure.count() == 0
    settle(page)


def solve(page):
    press(page, "Solve")
    finished(page)


def open_tab(page, name):
    tab = page.get_by_role("tab", name=name)
    tab.click()
    expect(tab).to_have_attribute("aria-selected", "true")
    settle(page)


def upload_result(page, document):
    press(page, "Open a result")
    settle(page)
    saved = json.dumps(document).encode()
    page.locator("input[type=file]").set_input_files(
        {"name": "saved.json", "mimeType": "application/json", "buffer": saved}
    )
    # During a rerun, the old uploader and the new one may both be on the page.
    expect(page.get_by_test_id("stFileUploader").filter(visible=True)).to_have_count(0)


def upload_plan(page, name, data):
    press(page, "Your plan")
    settle(page)
    page.locator("input[type=file]").set_input_files(
        {"name": name, "mimeType": "application/octet-stream", "buffer": data}
    )
    # During a rerun, the old uploader and the new one may both be on the page.
    expect(page.get_by_test_id("stFileUploader").filter(visible=True)).to_have_count(0)


def load_instance(page, instance):
    """Make it the current instance, by way of a saved result that has no plan."""
    empty = Result(instance, "auto", 0, "unknown", "cancelled", (), None, 0, warnings=("Unsolved",))
    upload_result(page, empty.to_dict())
    expect(page.get_by_text("Unsolved")).to_be_visible()
    settle(page)


def set_time_limit(page, seconds):
    press(page, "Options")
    field = page.get_by_role("spinbutton", name="Time limit (s)")
    field.fill(str(seconds))
    field.press("Enter")
    settle(page)
    page.keyboard.press("Escape")
    expect(field).to_be_hidden()


def download(page, label):
    open_tab(page, "Download")
    with page.expect_download() as started:
        press(page, label)
    return started.value.path().read_bytes()


def downloaded_result(page):
    return Result.from_dict(json.loads(download(page, "Result (JSON)")))
