import io
from dataclasses import replace

import gpxpy
from PIL import Image
from playwright.sync_api import expect

import mdtsp
from mdtsp import samples
from mdtsp.charts import words
from tests.browser.driving import COMPILING_MS, go_to, open_beside, settle
from tests.browser.solving import (
    download,
    downloaded_result,
    finished,
    headline,
    load_instance,
    open_tab,
    press,
    set_time_limit,
    solve,
    upload_result,
)
from tests.charts.plans import on_a_line, result_of


def left_of(page, key):
    return page.locator(f".st-key-{key}").bounding_box()["x"]


def test_one_button_gives_the_heuristic_beside_the_optimum_and_all_its_views(visit):
    page = visit()
    press(page, "Try it now")
    expect(page.get_by_text("30 targets, 3 vehicles")).to_be_visible()
    finished(page)
    optimum = mdtsp.solve(samples.load(samples.DEFAULT), "milp", time_limit=300)
    expect(headline(page)).to_contain_text("Proved optimal")
    expect(headline(page)).to_contain_text(words.number(optimum.makespan))
    expect(headline(page)).to_contain_text("Three-stage heuristic")
    charts = page.locator(".js-plotly-plot")
    expect(charts).to_have_count(2)
    optimums_side = left_of(page, "first-plan")

    open_tab(page, "Stages")
    page.get_by_text("2. Local search").click()
    expect(page.get_by_text("changed hands, and the makespan went from")).to_be_visible()
    expect(page.get_by_text("Yellow marks what changed hands")).to_be_visible()
    assert left_of(page, "stage-best") == optimums_side < left_of(page, "stage-plan")

    open_tab(page, "Timeline")
    expect(charts.first).to_contain_text("bottleneck")

    open_tab(page, "Playback")
    clock = page.locator(".slider-group > .slider-label")
    page.locator(".updatemenu-button", has_text="Play").click()
    expect(clock).not_to_have_text("0 time units")

    open_tab(page, "What if")
    press(page, "Try other fleets")
    expect(page.get_by_text("Every makespan here is proved")).to_be_visible()
    expect(page.get_by_role("button", name="Try other fleets")).to_be_visible()
    expect(charts.first).to_contain_text("Without v3")

    report = download(page, "Report (HTML)").decode()
    offline = page.context.new_page()
    requests = []
    offline.on("request", requests.append)
    offline.set_content(report)
    expect(offline.locator(".js-plotly-plot")).to_have_count(6)
    expect(offline.locator(".verdict")).to_have_text("Proved optimal")
    assert requests == []


def test_a_long_solve_survives_a_refresh_and_can_be_stopped_and_continued(visit):
    page = visit("Solve")
    load_instance(page, mdtsp.generate(targets=5_000, seed=1))
    set_time_limit(page, 300)
    press(page, "Solve")
    expect(headline(page)).to_contain_text("Still working", timeout=COMPILING_MS)

    page.reload()
    expect(headline(page)).to_contain_text("Still working")
    expect(page.locator(".st-key-live-progress")).to_contain_text("Best plan")
    stranger = open_beside(page, "Solve")
    expect(stranger.get_by_text("30 targets")).to_be_visible()
    expect(stranger.get_by_role("button", name="Stop")).to_have_count(0)
    stranger.close()

    press(page, "Stop")
    finished(page)
    expect(headline(page)).to_contain_text("Stopped")
    expect(page.get_by_text("auto ran alone")).to_be_visible()
    stopped = downloaded_result(page)

    set_time_limit(page, 1)
    press(page, "Continue")
    expect(headline(page)).to_contain_text("Reached the time limit")
    finished(page)
    continued = downloaded_result(page)
    assert continued.makespan <= stopped.makespan
    assert continued.seconds > stopped.seconds


def test_a_dead_worker_leaves_a_message_and_a_plan_and_the_next_solve_works(visit, server):
    page = visit("Solve")
    load_instance(page, mdtsp.generate(targets=400, seed=2))
    set_time_limit(page, 300)
    press(page, "Solve")
    expect(headline(page)).to_contain_text("Still working", timeout=COMPILING_MS)
    for worker in server.workers():
        worker.kill()
    expect(page.get_by_text("The best plan so far is kept")).to_be_visible()
    finished(page)

    load_instance(page, mdtsp.generate(seed=7))
    solve(page)
    expect(headline(page)).to_contain_text("Proved optimal")


def test_a_saved_result_restores_the_view_with_names_as_typed(visit):
    name = "<b>x</b> **y** `z` $a$ [l](u) :red[r] :smile: a -> b www.c.org %{x} &amp;"
    result = result_of(on_a_line(name[:36], name), [(0,), (1,)], 20, bound_basis=name)
    page = visit("Solve")
    upload_result(page, {**result.to_dict(), "makespan": 1})
    expect(page.get_by_text("the file says 1")).to_be_visible()
    expect(page.get_by_text("30 targets")).to_be_visible()

    upload_result(page, result.to_dict())
    finished(page)
    expect(headline(page)).to_contain_text("At most 25.0% above the optimum")
    expect(page.get_by_role("heading").first).to_have_text(name)
    expect(page.locator(".legendtext").first).to_contain_text(name[:36])
    open_tab(page, "Timeline")
    expect(page.get_by_text(f"{name[:36]} is the bottleneck")).to_be_visible()
    open_tab(page, "Evidence")
    expect(page.get_by_text(f"faster than 20.00 time units: {name}")).to_be_visible()
    open_tab(page, "Stops")
    expect(page.locator("canvas td", has_text=name)).to_be_attached()


def test_places_go_on_plain_axes_when_no_tile_loads(visit):
    instance = samples.load("drone-survey")
    page = visit("Solve")
    load_instance(page, instance)
    solve(page)
    expect(page.get_by_text("The street map could not load")).to_be_visible()
    expect(page.locator(".st-key-first-plan")).to_contain_text("Latitude")
    expect(page.locator(".st-key-first-plan .scatterlayer .js-line")).to_have_count(3)
    assert len(gpxpy.parse(download(page, "GPX").decode()).routes) == len(instance.vehicles)


def test_places_go_on_a_street_map_where_they_can_be_selected(visit):
    tile = io.BytesIO()
    Image.new("RGB", (256, 256), "beige").save(tile, "PNG")
    page = visit("Solve")
    page.route("**/tiles/**", lambda r: r.fulfill(body=tile.getvalue(), content_type="image/png"))
    load_instance(page, samples.load("drone-survey"))
    expect(page.get_by_text("OpenStreetMap contributors")).to_be_visible()

    go_to(page, "Instance")
    page.wait_for_function(
        "() => !!document.querySelector('.js-plotly-plot')?._ev?._events.plotly_selected"
    )
    box = page.locator(".maplibregl-canvas").bounding_box()
    page.mouse.move(box["x"] + 5, box["y"] + 5)
    page.mouse.down()
    page.mouse.move(box["x"] + box["width"] - 5, box["y"] + box["height"] - 2, steps=5)
    page.mouse.up()
    expect(page.locator(".st-key-selection")).to_contain_text("32 targets")


def test_a_phone_has_the_map_high_on_its_first_screen_and_needs_no_sideways_scrolling(visit):
    page = visit("Solve", width=390, height=844, scheme="dark")

    def top_of(selector):
        return page.locator(selector).first.bounding_box()["y"]

    solve(page)
    expect(page.locator(".js-plotly-plot")).to_have_count(2)
    assert top_of(".js-plotly-plot") < 844 * 0.4

    # Neither Continue, warnings nor the choice of an earlier plan may push it far down.
    unproved = mdtsp.solve(samples.load(samples.DEFAULT), "three-stage")
    warned = replace(unproved, warnings=("Heed " * 60, "And this."))
    upload_result(page, warned.to_dict())
    expect(headline(page).get_by_text("2 warnings below")).to_be_visible()
    expect(page.locator(".js-plotly-plot")).to_have_count(1)
    settle(page)
    assert top_of(".js-plotly-plot") < min(844 * 0.45, top_of(".st-key-caveats"))

    for name in ("Solve", "Home", "Instance"):
        go_to(page, name)
        assert page.get_by_test_id("stMain").evaluate("main => main.scrollWidth") <= 390
        assert top_of(".js-plotly-plot") < 844 * 0.7
