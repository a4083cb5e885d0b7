"""Time the dashboard in Chromium, and watch its memory. Run it on a quiet machine:

python -m benchmarks.dashboard [first-start] [solve] [stop] [crowd] [memory] [--solves 200]
"""

import argparse
import statistics
import tempfile
import time

import psutil
from playwright.sync_api import Browser, Page, expect

import mdtsp
from tests.browser import solving
from tests.browser.driving import COMPILING_MS, Server, chromium, open_as_new_visitor, settle

# Seconds from a button's click until the page holds some text and charts, by the browser's clock.
CLICK_AND_WAIT = """async ([button, text, charts]) => {
    const began = performance.now();
    document.querySelector(`.st-key-${button} button`).click();
    while (!document.querySelector('.headline')?.textContent.includes(text)
           || document.querySelectorAll('[class*="-plan"] .legend').length < charts) {
        if (performance.now() - began > 60000) throw new Error(`never saw "${text}"`);
        await new Promise(requestAnimationFrame);
    }
    return (performance.now() - began) / 1000;
}"""


def warm_page(browser: Browser, server: Server) -> Page:
    page = open_as_new_visitor(browser, server, "Solve")
    expect(page.get_by_text("Preparing the solvers")).to_be_hidden(timeout=COMPILING_MS)
    expect(page.locator(".js-plotly-plot")).to_be_visible()
    return page


def report(what: str, seconds: list[float]) -> None:
    print(f"{what}: median {statistics.median(seconds):.2f} s, worst {max(seconds):.2f} s")


def time_first_start(browser: Browser) -> None:
    with tempfile.TemporaryDirectory() as cache:
        began = time.perf_counter()
        with Server(NUMBA_CACHE_DIR=cache) as server:
            page = open_as_new_visitor(browser, server, "Solve")
            notice = page.get_by_text("Preparing the solvers")
            expect(notice).to_be_visible()
            print(f"First start: the page is up after {time.perf_counter() - began:.1f} s")
            expect(notice).to_be_hidden(timeout=COMPILING_MS)
            print(f"First start: the solvers are ready after {time.perf_counter() - began:.0f} s")
            page.context.close()


def time_solve(browser: Browser, server: Server, repeats: int) -> None:
    seconds = []
    for _ in range(repeats):
        page = warm_page(browser, server)
        seconds.append(page.evaluate(CLICK_AND_WAIT, ["Solve", "Proved optimal", 2]))
        page.context.close()
    report("Solve, to the proved optimum and both charts", seconds)


def time_stop(browser: Browser, server: Server, repeats: int) -> None:
    page = warm_page(browser, server)
    solving.load_instance(page, mdtsp.generate(targets=5_000, seed=1))
    solving.set_time_limit(page, 300)
    seconds = []
    for repeat in range(repeats):
        solving.press(page, "Solve")
        expect(solving.headline(page)).to_contain_text("Still working")
        page.wait_for_timeout(2_000 + 370 * repeat)  # to meet the redraws at different moments
        seconds.append(page.evaluate(CLICK_AND_WAIT, ["Stop", "Stopped", 0]))
        solving.finished(page)
    page.context.close()
    report("Stop on 5,000 targets, to the kept plan's makespan", seconds)


def time_crowd(browser: Browser, server: Server) -> None:
    instances = [mdtsp.generate(seed=seed) for seed in range(10)]
    pages = [warm_page(browser, server) for _ in instances]
    for page, instance in zip(pages, instances, strict=True):
        solving.load_instance(page, instance)
    began = time.perf_counter()
    for page in pages:
        page.evaluate("document.querySelector('.st-key-Solve button').click()")
    for page in pages:
        expect(solving.headline(page)).to_contain_text("Proved optimal")
    seconds = time.perf_counter() - began
    for page, instance in zip(pages, instances, strict=True):
        solving.finished(page)
        result = solving.downloaded_result(page)
        assert result.instance == instance
        assert abs(result.makespan / mdtsp.solve(instance).makespan - 1) < 2e-6
        page.context.close()
    print(f"Ten visitors at once: each has their own optimum, all within {seconds:.1f} s")


def watch_memory(browser: Browser, server: Server, solves: int) -> None:
    page = warm_page(browser, server)
    for done in range(solves + 1):
        if done % max(1, solves // 8) == 0:
            own = psutil.Process(server.process.pid).memory_info().rss / 1e6
            workers = sum(worker.memory_info().rss for worker in server.workers()) / 1e6
            print(f"After {done:3} solves: server {own:.0f} MB, workers {workers:.0f} MB")
        if done < solves:
            solving.load_instance(page, mdtsp.generate(seed=done))
            solving.solve(page)
            settle(page)
    page.context.close()


def main() -> None:
    everything = ["first-start", "solve", "stop", "crowd", "memory"]
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("parts", nargs="*", help=f"some of {', '.join(everything)}; default all")
    parser.add_argument("--repeats", type=int, default=5)
    parser.add_argument("--solves", type=int, default=200)
    arguments = parser.parse_args()
    parts = arguments.parts or everything
    if unknown := set(parts) - set(everything):
        parser.error(f"there is no part {unknown.pop()}")
    with chromium() as browser:
        if "first-start" in parts:
            time_first_start(browser)
        with Server() as server:
            if "solve" in parts:
                time_solve(browser, server, arguments.repeats)
            if "stop" in parts:
                time_stop(browser, server, arguments.repeats)
            if "crowd" in parts:
                time_crowd(browser, server)
            if "memory" in parts:
                watch_memory(browser, server, arguments.solves)


if __name__ == "__main__":
    main()
