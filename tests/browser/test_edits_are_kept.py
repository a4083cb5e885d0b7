"""No edit on the Instance page is lost, or ignored in silence."""

import csv
import io

import pytest
from playwright.sync_api import expect

import mdtsp
from tests.browser import solving
from tests.browser.driving import Server, SlowConnection, go_to, wait_until
from tests.browser.editing import (
    cell,
    count_steps,
    downloaded,
    expect_in,
    fill,
    type_into,
    type_keys,
    upload,
)
from tests.browser.solving import headline, open_tab, press
from tests.charts.plans import dealt
from tests.oracle import data_folder

NAMES = [f"T{number:02}" for number in range(1, 22)]
TURBINES = "Name,Latitude,Longitude\n" + "".join(
    f"{name},{57.5 + n % 5 * 0.004:.4f},{-3.09 + n // 5 * 0.007 + n % 2 * 0.002:.4f}\n"
    for n, name in enumerate(NAMES)
)
FOR_ALL = "of all or the ticked"


@pytest.fixture(scope="module")
def hosted(browser):
    """A server with fast reruns, which Community Cloud forces, and a small limit on uploads."""
    settings = {"STREAMLIT_RUNNER_FAST_RERUNS": "true", "STREAMLIT_SERVER_MAX_UPLOAD_SIZE": "1"}
    with Server(MDTSP_WORKERS="1", **settings) as server:
        yield server


@pytest.mark.parametrize("is_published", [False, True], ids=["ours", "hill of towie"])
def test_turbines_with_a_yard_elsewhere_take_at_most_20_steps_to_a_stop_list(visit, is_published):
    content = TURBINES
    if is_published:
        content = (data_folder("real") / "hill_of_towie_turbines.csv").read_bytes()
    page = visit()
    steps = count_steps(page)
    go_to(page, "Instance")
    page.get_by_test_id("stFileUploaderDropzone").first.dispatch_event("pointerdown")  # to browse
    upload(page, content)
    page.get_by_role("textbox", name="Depot elsewhere").click()
    page.keyboard.type("57.49, -3.06")
    page.get_by_role("textbox", name="Speeds (km/h)").click()
    page.keyboard.press("ControlOrMeta+a")
    page.keyboard.type("30, 25, 20")
    press(page, "Use this instance")  # at once: the speeds go to the server with the click
    expect_in(page, "current", "21 targets, 3 vehicles")
    open_tab(page, "Targets")
    type_into(page, f"Service time (min) {FOR_ALL}", "45")
    type_into(page, "Only these vehicles of T03", "v1")
    type_into(page, "Only these vehicles of T07", "v3")
    press(page, "Go to Solve")
    expect(page).to_have_title("Solve · mdtsp")
    solving.solve(page)
    stop_list = solving.download(page, "Stop list (CSV)").decode("utf-8-sig")
    assert 15 <= steps() <= 20

    rows = list(csv.DictReader(io.StringIO(stop_list)))
    stops = {row["name"]: row for row in rows if row["kind"] == "target"}
    assert sorted(stops) == NAMES
    assert (stops["T03"]["vehicle"], stops["T07"]["vehicle"]) == ("v1", "v3")
    stays = [float(row["departure_min"]) - float(row["arrival_min"]) for row in stops.values()]
    assert stays == pytest.approx([45] * 21)
    assert {(row["lat"], row["lon"]) for row in rows if row["kind"] != "target"} == {
        ("57.49", "-3.06")
    }
    first_legs = [row for row in rows if row["stop"] == "1"]
    speeds = [60 * float(row["distance_km"]) / float(row["arrival_min"]) for row in first_legs]
    assert speeds == pytest.approx([30, 25, 20])


def test_a_turbine_that_stops_being_the_depot_is_a_target_again(visit):
    page = visit("Instance")
    upload(page, TURBINES)
    press(page, "Use this instance")
    expect_in(page, "current", "20 targets, 1 vehicle")
    type_into(page, "Depot latitude of v1", "57.49\t-3.06\n")
    expect_in(page, "current", "21 targets, 1 vehicle")
    expect_in(
        page, "edit_messages", 'A target again, since no vehicle starts or ends there now: "T01"'
    )
    instance = downloaded(page)
    assert [target.id for target in instance.targets] == NAMES
    assert instance.vehicles[0].to_dict()["depot"] == {"lat": 57.49, "lon": -3.06}
    page.reload()
    expect(cell(page, "Depot latitude of v1")).to_have_value("57.49")


def test_undo_takes_back_the_removal_of_all_vehicles_and_nothing_else(visit):
    page = visit("Instance?targets=4")
    open_tab(page, "Targets")
    type_into(page, "Service time (time units) of t2", "5\n")
    open_tab(page, "Vehicles")
    page.get_by_role("checkbox", name="Tick every row shown").click()
    press(page, "Remove 3 ticked")
    expect_in(page, "edit_messages", "There is no vehicle")
    press(page, "Undo")
    expect_in(page, "edit_messages", "Undone: remove 3 vehicles")
    expect(cell(page, "Speed of v3")).to_have_value("2")
    instance = downloaded(page)
    assert instance.vehicles == mdtsp.generate(4).vehicles
    assert [target.service_time for target in instance.targets] == [0, 5, 0, 0]


def test_unfinished_edits_outlast_other_pages_and_a_refresh_and_solve_says_so(visit):
    page = visit("Solve")
    solving.upload_result(page, dealt(mdtsp.generate(4)).to_dict())
    expect(headline(page)).to_be_visible()
    go_to(page, "Instance")
    open_tab(page, "Targets")
    press(page, "Add a target")
    type_keys(page, "Mast\t12")
    type_into(page, "Service time (time units) of t1", "9")
    press(page, "Go to Solve")
    expect_in(page, "problems", 'Target "Mast", y: fill it in')
    expect(page.get_by_text("Your last plan is stale")).to_be_visible()
    expect(headline(page)).to_have_count(0)
    expect(page.locator(".st-key-Solve button")).to_be_disabled()

    go_to(page, "Instance")
    open_tab(page, "Targets")
    type_into(page, "Y of Mast", "34")  # and the cell is not even left
    page.reload()
    expect_in(page, "current", "5 targets")
    targets = downloaded(page).targets
    assert (targets[-1].id, targets[-1].position[:2]) == ("Mast", (12, 34))
    assert targets[0].service_time == 9


def test_fast_typing_under_fast_reruns_loses_nothing(visit, hosted):
    page = visit("Instance?targets=25", on=hosted)
    open_tab(page, "Targets")
    type_into(page, "Service time (time units) of t1", "".join(f"{n}.5\n" for n in range(25)))
    for name in ("t2", "t4"):
        page.get_by_role("checkbox", name=f"Tick {name}", exact=True).click()
    type_into(page, f"Only these vehicles {FOR_ALL}", "v2\n")
    type_into(page, "Name of t25", "crane")  # "c" and "r" are also Streamlit's shortcuts
    press(page, "Undo")
    expect_in(page, "edit_messages", 'Undone: set the name of "t25" to "crane"')
    targets = downloaded(page).targets
    assert [target.service_time for target in targets] == [n + 0.5 for n in range(25)]
    assert {own.id: own.vehicles for own in targets if own.vehicles} == {
        "t2": ("v2",),
        "t4": ("v2",),
    }


def test_an_edit_that_is_lost_on_the_way_is_sent_again_from_the_next_page(visit):
    page = visit("Instance?targets=4")
    connection = SlowConnection(page)
    expect(cell(page, "Speed of v1")).to_be_visible()
    connection.hold()
    page.get_by_role("button", name="Remove v3").click()
    wait_until(page, lambda: connection.held)
    connection.held.clear()
    connection.release()
    go_to(page, "Solve")
    expect(page.get_by_text("4 targets, 2 vehicles")).to_be_visible()


def test_rows_on_later_pages_are_found_pasted_into_and_set(visit):
    page = visit("Instance?targets=120")
    open_tab(page, "Targets")
    page.get_by_role("button", name="Next rows").click()
    cell(page, "Name of t120").evaluate("""(cell) => {
        const clipboardData = new DataTransfer();
        clipboardData.setData("text/plain", "Gate\\t1\\t2\\r\\nGate B\\t3,5\\t4\\r\\n");
        cell.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true }));
    }""")
    page.get_by_role("searchbox", name="Find a name").fill("gate")
    expect(page.get_by_text("All 2 found")).to_be_visible()
    type_into(page, f"Service time (time units) {FOR_ALL}", "8\n")
    type_into(page, "Name of Gate B", "Lock\t1")
    expect(page.get_by_text("All 1 found")).to_be_visible()  # but its row stays while it is in use
    type_keys(page, "5\t6\n")
    timed = [own for own in downloaded(page).targets if own.service_time]
    assert [(own.id, *own.position[:2]) for own in timed] == [("Gate", 1, 2), ("Lock", 15, 6)]


def test_an_upload_over_the_limit_gives_its_reason_in_place_of_the_last_error(visit, hosted):
    page = visit("Instance", on=hosted)
    upload(page, "what,p\nA,b\n", "first.csv")
    last_error = page.locator(".st-key-understood").get_by_text("first.csv")
    expect(last_error).to_be_visible()
    large = {"name": "large.csv", "mimeType": "text/csv", "buffer": b"1,2\n" * 300_000}
    page.locator("input[type=file]").first.set_input_files(large)
    reason = page.get_by_role("alert").filter(has_text="must be 1.0MB or smaller")
    assert reason.bounding_box()["width"] > 100  # not only for screen readers
    expect(page.get_by_text("That file was not read")).to_be_visible()
    expect(last_error).to_be_hidden()

    upload(page, TURBINES)
    expect_in(page, "understood", "21 places")
    expect(reason).to_have_count(0)
    expect(page.get_by_text("That file was not read")).to_be_hidden()


def test_a_preview_keeps_its_choices_and_solve_says_that_it_is_not_in_use(visit):
    page = visit("Instance")
    upload(page, TURBINES)
    fill(page, "Vehicles", "4")
    expect_in(page, "understood", "4 vehicles")
    go_to(page, "Solve")
    expect_in(page, "problems", "places.csv, is not in use yet")
    page.goto(page.url.replace("Solve", "Instance"))
    expect_in(page, "understood", "4 vehicles")
    expect(page.get_by_role("spinbutton", name="Vehicles")).to_have_value("4")
    press(page, "Cancel")
    expect_in(page, "current", "three-speeds")
