"""Streamlit may start a run while the last one's callback is at work. Community Cloud does."""

import os

import pytest
from playwright.sync_api import expect

import mdtsp
from tests.browser.driving import ROOT, Server, settle, wait_until
from tests.browser.solving import load_instance, press, set_time_limit

# In the server, these functions wait until a newer run has begun, if a file asks them to.
HOOK = """
import pathlib, sys, threading, time

if "app" in sys.orig_argv:
    import mdtsp.study
    from mdtsp.dashboard.jobs import Pool
    from streamlit.runtime.scriptrunner import ScriptRunner

    superseded, request_stop = threading.Event(), ScriptRunner.request_stop
    ScriptRunner.request_stop = lambda runner: (request_stop(runner), superseded.set())

    def overtaken(function):
        def call(*arguments, **options):
            if (flag := pathlib.Path(__file__).with_name(function.__name__)).exists():
                superseded.clear()
                flag.unlink()
                assert superseded.wait(60)
                time.sleep(1)  # the newer run may draw the page meanwhile
            return function(*arguments, **options)

        return call

    mdtsp.study.grid, Pool.submit = overtaken(mdtsp.study.grid), overtaken(Pool.submit)
"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("hook")
    (folder / "sitecustomize.py").write_text(HOOK)
    return folder


@pytest.fixture(scope="module")
def hosted(browser, folder):
    path = os.pathsep.join(map(str, (folder, ROOT)))
    with Server(STREAMLIT_RUNNER_FAST_RERUNS="true", PYTHONPATH=path, MDTSP_WORKERS="1") as server:
        yield server


def overlap(page, flag, first, second):
    """Press `first`, and then `second` while the callback is in the function that `flag` names."""
    flag.touch()
    press(page, first)
    wait_until(page, lambda: not flag.exists())
    page.get_by_text(second, exact=True).click()


def test_a_study_that_is_overtaken_still_starts_shows_and_stops(visit, hosted, folder):
    page = visit("Compare", on=hosted)
    page.get_by_text("Set up your own study").click()
    settle(page)
    page.get_by_role("spinbutton", name="Instances in a group").fill("100")
    overlap(page, folder / "grid", "Run this study", "with branch and cut")
    expect(page.get_by_text("of 600 runs are done")).to_be_visible()
    press(page, "Stop")
    expect(page.get_by_text("of 600 runs finished")).to_be_visible()

    overlap(page, folder / "submit", "Continue", "Continue")
    expect(page.get_by_text("of 600 runs are done")).to_be_visible()
    press(page, "Stop")
    expect(page.get_by_text("of 600 runs finished")).to_be_visible()


def test_a_solve_that_is_overtaken_still_shows_and_stops(visit, hosted, folder):
    page = visit("Solve", on=hosted)
    load_instance(page, mdtsp.generate(300))
    set_time_limit(page, 500)
    overlap(page, folder / "submit", "Solve", "Open a result")
    page.keyboard.press("Escape")
    press(page, "Stop")
    expect(page.locator(".st-key-actions")).to_contain_text("Solve")
