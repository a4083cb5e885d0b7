"""How many vehicles, on the What if tab."""

import json
from dataclasses import replace

from playwright.sync_api import expect

from mdtsp import Result
from tests.browser.driving import COMPILING_MS, settle
from tests.browser.solving import load_instance, open_tab, press, solve
from tests.fleet_size.test_answers import cross


def ask(page, deadline):
    field = page.get_by_role("spinbutton", name="Deadline")
    field.fill(str(deadline))
    field.press("Enter")
    settle(page)
    press(page, "Find the fewest")


def test_a_deadline_gets_its_vehicles_their_plan_and_a_chart(visit):
    page, instance = visit("Solve"), cross()
    first, *others = instance.vehicles
    load_instance(page, replace(instance, vehicles=(first._replace(id="**Van**"), *others)))
    solve(page)
    open_tab(page, "What if")

    ask(page, 40)
    answer = page.get_by_test_id("stAlert").filter(has_text="finish by")
    expect(answer).to_contain_text("2 of the 4 vehicles can finish by 40", timeout=COMPILING_MS)
    expect(answer).to_contain_text('Use "**Van**", "v2"')
    expect(answer).to_contain_text("One fewer is proved impossible")
    chart = page.locator(".js-plotly-plot", has_text="Number of vehicles")
    expect(chart).to_contain_text("Deadline: 40")
    press(page, "Download this plan")
    with page.expect_download() as started:
        press(page, "Result (JSON)")
    saved = Result.from_dict(json.loads(started.value.path().read_bytes()))
    assert [len(route.targets) for route in saved.routes] == [2, 2]
    page.keyboard.press("Escape")

    ask(page, 15)
    expect(answer).to_contain_text("Even all 4 vehicles cannot finish by 15")
    expect(answer).to_contain_text("5.000 time units late")

    press(page, "Try other fleets")
    bars = page.locator(".js-plotly-plot", has_text="Today's fleet")
    expect(bars.get_by_text("Without")).to_have_text(["Without one of **Van**, v2, v3, v4"])
