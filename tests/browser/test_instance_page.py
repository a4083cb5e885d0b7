"""The Instance page in Chromium: upload, generate, edit and download."""

import re
from xml.etree import ElementTree

import gpxpy
import pytest
from playwright.sync_api import expect

import mdtsp
from mdtsp.formats import EXPORTS
from tests.browser import solving
from tests.browser.driving import SlowConnection, open_beside, settle, wait_until
from tests.browser.editing import cell, choose, downloaded, expect_in, fill, type_into, upload
from tests.browser.solving import press
from tests.formats.test_exports import on_the_equator
from tests.oracle import data_folder

CHARGERS = "Adresse,Längengrad [DG],Breitengrad [DG]\n" + "".join(
    f'{name},"13,{30 + 7 * n % 19}","52,{45 + 5 * n % 11}"\n'
    for n, name in enumerate(["Nordhof", "Südhof", "<b>x</b>", "**x**", "=SUM(A1)", *"ABCDE"])
)


@pytest.mark.parametrize("is_published", [False, True], ids=["ours", "berlin"])
def test_from_a_spreadsheet_to_a_gpx_file(visit, is_published):
    content, count, depots = CHARGERS, 10, ["Nordhof", "Südhof"]
    if is_published:
        content = (data_folder("real") / "berlin_chargers.csv").read_bytes()
        count, depots = 330, ["Boyenstr. 23", "Anklamer Str. 8"]
    page = visit("Instance")
    upload(page, content)
    expect_in(page, "understood", f'{count} places; latitude from "Breitengrad [DG]"')
    choose(page, "Depots", depots[0])
    choose(page, "Depots", depots[1])
    expect_in(page, "understood", "2 vehicles")
    fill(page, "Vehicles", "4")
    expect_in(page, "understood", f"{count - 2} targets and 4 vehicles")
    press(page, "Use this instance")
    expect_in(page, "current", f"{count - 2} targets, 4 vehicles")
    press(page, "Go to Solve")
    expect(page).to_have_title("Solve · mdtsp")
    settle(page)
    solving.set_time_limit(page, 1)
    solving.solve(page)

    data = solving.download(page, "GPX")
    routes = gpxpy.parse(data).routes
    assert len(routes) == 4
    assert len({(route.points[0].latitude, route.points[0].longitude) for route in routes}) == 2
    visited = [point.name for route in routes for point in route.points[1:-1]]
    assert len(visited) == len(set(visited)) == count - 2
    assert is_published or {"<b>x</b>", "**x**", "=SUM(A1)"} < set(visited)
    assert ElementTree.fromstring(data).tag == "{http://www.topografix.com/GPX/1/1}gpx"


def test_a_bad_upload_changes_nothing_until_it_is_corrected(visit):
    page = visit("Instance")
    page.get_by_label("Or paste a table").fill("what,p,q\nA,1000,2\n**B**,?,4\nC,5000,6\nD,7,8")
    press(page, "Preview")
    expect_in(page, "understood", "found no coordinates")
    expect(page.get_by_text("Your instance is still three-speeds")).to_be_visible()
    choose(page, "Latitude or y", "q")
    choose(page, "Longitude or x", "p")
    expect_in(page, "understood", 'row 3 ("**B**"), column "p"')
    page.get_by_text("Skip bad rows", exact=True).click()
    press(page, "Use this instance")
    expect_in(page, "current", "2 targets, 1 vehicle")
    assert downloaded(page, "Instance (CSV)").targets[0].position[:2] == (5000, 6)
    press(page, "Undo")
    expect_in(page, "current", "three-speeds")


def test_a_saved_result_restores_the_solve_view(visit):
    page = visit("Instance")
    upload(page, EXPORTS[".json"].write(on_the_equator("AB")), "plan.json")
    press(page, "Open this result")
    expect(solving.headline(page)).to_contain_text("26,687 min")  # 4° of the equator at 1 km/h


@pytest.mark.parametrize("is_late", [False, True], ids=["at once", "after the switch"])
def test_the_maps_answer_does_not_undo_a_change_of_page(visit, is_late):
    page = visit("Instance")
    connection, tiles = SlowConnection(page), []
    page.route("**/tiles/**", lambda tile: tiles.append(tile))
    upload(page, EXPORTS[".json"].write(on_the_equator("AB")), "plan.json")
    wait_until(page, lambda: tiles)

    connection.hold()
    page.get_by_role("button", name="Open this result").click()
    wait_until(page, lambda: len(connection.held) == 1)
    tiles[0].abort()
    wait_until(page, lambda: len(connection.held) == 2)
    connection.let_one_through()
    if is_late:
        expect(solving.headline(page)).to_be_visible()
    connection.release()

    page.unroute("**/tiles/**")
    expect(solving.headline(page)).to_contain_text("26,687 min")
    expect(page.get_by_text("The street map could not load.")).to_be_visible()
    settle(page)
    expect(page).to_have_title("Solve · mdtsp")


def test_a_link_reproduces_a_generated_instance(visit):
    page = visit("Instance?targets=12&pinned=0.25")
    fill(page, "Seed", "7")
    expect(page).to_have_url(re.compile("seed=7"))
    other = open_beside(page, page.url.rpartition("/")[2])
    assert downloaded(other) == mdtsp.generate(12, pinned=0.25, seed=7)

    fill(page, "Speeds, one for each vehicle", "1,0")
    expect(page.get_by_text("must be a number above 0")).to_be_visible()
    expect_in(page, "current", "12 targets, 3 vehicles")
    solving.open_tab(page, "Samples")
    press(page, "Clusters")
    expect_in(page, "current", "60 targets")
    expect(page).not_to_have_url(re.compile("seed"))


def test_selected_targets_can_be_pinned_removed_and_made_a_depot(visit):
    before = mdtsp.generate(6, seed=1)
    page = visit("Instance?targets=6&seed=1")

    def select_first_unpinned_target(name):
        point = page.locator(".scatterlayer .point").first
        expect(point).to_be_visible()
        box = point.bounding_box()
        page.mouse.move(box["x"] - 6, box["y"] - 6)
        page.mouse.down()
        page.mouse.move(box["x"] + 16, box["y"] + 16, steps=4)
        page.mouse.up()
        expect_in(page, "selection", f"Selected: {name}")

    def act(label):
        press(page, label)
        expect(page.locator(".st-key-selection")).to_be_hidden()
        settle(page)

    select_first_unpinned_target("t1")
    act("Pin to it")
    select_first_unpinned_target("t2")
    act("Remove")
    select_first_unpinned_target("t3")
    fill(page, "Service time (time units)", "7")
    expect(cell(page, "Service time (time units) of t3")).to_have_value("7")
    act("Make its depot")
    after = downloaded(page)
    assert [target.id for target in after.targets] == ["t1", "t4", "t5", "t6"]
    assert after.targets[0].vehicles == ("v1",)
    assert after.vehicles[0].depot == before.targets[2].position

    page.get_by_role("button", name="Remove v1").click()
    expect_in(page, "edit_messages", 'Target "t1", only these vehicles: only "v1" may visit it')
    solving.open_tab(page, "Targets")
    expect(cell(page, "Service time (time units) of t3")).to_have_value("7")


def test_every_edit_of_a_table_is_kept(visit):
    page = visit("Instance?targets=6&pinned=1&speeds=1")
    type_into(page, "Speed of v1", "4\n")
    type_into(page, "Name of v1", "<b>Van</b>\n")
    # As a list, this waits out the moment in which the old map stands beside the new one.
    expect(page.locator(".legend")).to_have_text([re.compile("<b>Van</b>")])
    edited = downloaded(page)
    assert (edited.vehicles[0].id, edited.vehicles[0].speed) == ("<b>Van</b>", 4)
    assert {target.vehicles for target in edited.targets} == {("<b>Van</b>",)}
    press(page, "Add a vehicle")
    expect_in(page, "current", "2 vehicles")
    edited = downloaded(page)
    type_into(page, "Speed of <b>Van</b>", "0\n")
    expect_in(page, "edit_messages", 'Vehicle "<b>Van</b>", speed: must be greater than 0')
    expect(cell(page, "Speed of <b>Van</b>")).to_have_attribute("aria-invalid", "true")
    expect(page.get_by_role("button", name="Download", exact=True)).to_be_disabled()
    press(page, "Undo")
    expect_in(page, "current", "2 vehicles")
    assert downloaded(page) == edited
