"""Visits that span several pages."""

from playwright.sync_api import expect

import mdtsp
from mdtsp.charts import words
from tests.browser.driving import COMPILING_MS, go_to, open_beside
from tests.browser.editing import expect_in, upload
from tests.browser.solving import headline, press, solve
from tests.oracle import data_folder


def test_a_published_instance_is_uploaded_and_solved(visit):
    page = visit("Instance")
    upload(page, (data_folder("multi_depot") / "MS10d.txt").read_bytes(), "MS10d.txt")
    press(page, "Use this instance")
    expect_in(page, "current", "50 targets, 5 vehicles")
    go_to(page, "Solve")
    solve(page)
    expect(headline(page).locator(".card").first).to_contain_text("181.4")  # He and Hao: 181.3818


def test_a_plan_outlasts_a_change_of_page_and_goes_stale_with_its_instance(visit):
    page = visit("Instance?seed=7")
    go_to(page, "Solve")
    solve(page)
    plans = page.get_by_test_id("stSelectbox")
    expect(page.locator(".js-plotly-plot")).to_have_count(2)
    expect(plans).to_have_count(2)
    go_to(page, "Home")
    go_to(page, "Solve")
    expect(headline(page)).to_contain_text("Proved optimal")
    expect(headline(page)).to_contain_text("Three-stage heuristic")

    page.goto(page.url.replace("Solve", "Instance?seed=8"))
    expect_in(page, "current", "seed-8")
    go_to(page, "Solve")
    expect(page.get_by_text("Your last plan is stale")).to_be_visible()
    expect(headline(page)).to_have_count(0)


def test_ten_visitors_at_once_each_get_their_own_optimum(visit):
    instances = [mdtsp.generate(targets=8, seed=seed) for seed in range(10)]
    first, *others = (f"Instance?targets=8&seed={seed}" for seed in range(10))
    pages = [visit(first, width=700, height=400)]  # small, to draw quickly
    go_to(pages[0], "Solve")
    for link in others:
        pages.append(open_beside(pages[-1], link))
        go_to(pages[-1], "Solve")
    for page in pages:
        page.locator(".st-key-Solve button").dispatch_event("click")
    for page, instance in zip(pages, instances, strict=True):
        optimum = mdtsp.solve(instance, "milp")
        card = headline(page).locator(".proved")
        expect(card).to_contain_text(words.number(optimum.makespan), timeout=COMPILING_MS)
