"""A dashboard server on loopback, and a Chromium that can reach no other host."""

import os
import re
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager, suppress
from http.client import HTTPConnection
from pathlib import Path

import psutil
from playwright.sync_api import expect, sync_playwright

ROOT = Path(__file__).resolve().parents[2]
PATIENCE_MS = 60_000
COMPILING_MS = 600_000
CHROMIUM_FLAGS = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--no-first-run",
    "--disable-quic",
    "--no-proxy-server",
    # Not by Playwright's routes, which turn the cache off and so triple the cost of each load.
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    "--enable-unsafe-swiftshader",  # WebGL without a graphics card
]
_VISITOR = re.compile("mdtsp_visitor")
_IS_SETTLED = """() => document.querySelector(
    "html:not([data-unsent-edits]) [data-test-script-state=notRunning] .st-key-menu"
)?.checkVisibility()"""


def find_chromium():
    names = ("chromium", "chromium-browser", "google-chrome", "google-chrome-stable")
    return next(filter(None, map(shutil.which, names)), None)


def _free_port(preferred):
    with socket.socket() as probe:
        if os.name == "posix":  # where a port that was just closed is otherwise held for a minute
            probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        try:
            probe.bind(("127.0.0.1", preferred))
        except OSError:
            probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


class Server:
    """`mdtsp app` on a free port, for use in a `with` statement."""

    _last_port = 0  # of a server that has ended; the browser has its scripts cached by address

    def __init__(self, **environment):
        self.port, Server._last_port = _free_port(Server._last_port), 0
        self.url = f"http://127.0.0.1:{self.port}"
        tiles = (
            f"{self.url}/tiles/{{z}}/{{x}}/{{y}}.png"  # there are none, unless a test mocks them
        )
        self._environment = {**os.environ, "MDTSP_MAP_TILES": tiles, **environment}

    def __enter__(self):
        self._folder = tempfile.TemporaryDirectory()
        self._log = Path(self._folder.name, "server.log")
        launch = "from mdtsp.cli import main; main()"
        arguments = ["app", "--host", "127.0.0.1", "--port", str(self.port)]
        with self._log.open("wb") as log:
            self.process = subprocess.Popen(
                [sys.executable, "-c", launch, *arguments],
                cwd=ROOT,
                env=self._environment,
                stdout=log,
                stderr=log,
            )
        deadline = time.monotonic() + PATIENCE_MS / 1000
        while not self._is_up():
            if self.process.poll() is not None or time.monotonic() > deadline:
                self.process.kill()
                raise RuntimeError(f"The server did not start:\n{self.log()}")
            time.sleep(0.1)
        return self

    def __exit__(self, *exception):
        self.process.terminate()
        with suppress(subprocess.TimeoutExpired):
            self.process.wait(10)
        self.process.kill()
        self.process.wait()
        self._final_log = self.log()
        self._folder.cleanup()
        Server._last_port = self.port

    def log(self):
        return self._log.read_text() if self._log.exists() else self._final_log

    def workers(self):
        return psutil.Process(self.process.pid).children()

    def _is_up(self):
        connection = HTTPConnection("127.0.0.1", self.port, timeout=5)
        try:
            connection.request("GET", "/_stcore/health")
            return connection.getresponse().status == 200
        except OSError:
            return False
        finally:
            connection.close()


@contextmanager
def chromium():
    expect.set_options(timeout=PATIENCE_MS)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=find_chromium(), args=CHROMIUM_FLAGS)
        try:
            yield browser
        finally:
            browser.close()


def new_tab(browser):
    """A page with cookies of its own. Close it with `page.context.close()`."""
    context = browser.new_context()
    context.set_default_timeout(PATIENCE_MS)
    return context.new_page()


def open_in(page, server, path="", width=1400, height=1000, scheme="light"):
    """Open a page of the dashboard as a new visitor, whatever this tab has seen before."""
    page.set_viewport_size({"width": width, "height": height})
    page.emulate_media(color_scheme=scheme)
    page.context.clear_cookies()
    page.goto(f"{server.url}/{path}")
    settle(page)
    return page


def open_as_new_visitor(browser, server, path="", **view):
    return open_in(new_tab(browser), server, path, **view)


def open_beside(page, path):
    """Another visitor, in a tab that shares this one's compiled scripts and so opens quickly.

    It takes over the cookie: from now on, a reload of the first page would be this visitor too.
    """
    wait_until(page, lambda: any(_VISITOR.match(own["name"]) for own in page.context.cookies()))
    page.context.clear_cookies(name=_VISITOR)
    with page.expect_popup() as opened:
        page.evaluate("path => { open(path) }", f"/{path}")
    settle(opened.value)
    return opened.value


def settle(page):
    """Wait until the page's script has run, and check that it did not crash."""
    page.wait_for_function(_IS_SETTLED, polling=25)
    assert page.get_by_test_id("stException").count() == 0


def go_to(page, name):
    page.locator(".st-key-menu").get_by_role("link", name=name).click()
    expect(page).to_have_title(f"{name} · mdtsp")
    settle(page)


def wait_until(page, condition):
    deadline = time.monotonic() + PATIENCE_MS / 1000
    while not condition():
        assert time.monotonic() < deadline
        page.wait_for_timeout(20)  # Playwright calls its handlers only while it waits


class SlowConnection:
    """Reloads a page on a connection that can delay the messages of one direction."""

    def __init__(self, page, towards_browser=False):
        self.held, self._is_holding, self._towards_browser = [], False, towards_browser
        self.passed = []  # the messages of the other direction
        page.has_socket_route = True  # which cannot be taken away, so the tab is not used again
        page.route_web_socket("**/_stcore/stream", self._connect)
        page.reload()
        settle(page)

    def hold(self):
        self._is_holding = True

    def let_one_through(self):
        self._receiver.send(self.held.pop(0))

    def release(self):
        while self.held:
            self.let_one_through()
        self._is_holding = False

    def _connect(self, browser):
        server = browser.connect_to_server()
        sender, self._receiver = (server, browser) if self._towards_browser else (browser, server)
        sender.on_message(self._pass_on)

        def pass_back(message):
            self.passed.append(message)
            sender.send(message)

        self._receiver.on_message(pass_back)

    def _pass_on(self, message):
        (self.held.append if self._is_holding else self._receiver.send)(message)
