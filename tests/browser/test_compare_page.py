"""The Compare page, as a visitor uses it."""

import re
import zipfile

import pytest
from playwright.sync_api import expect

from mdtsp.study import Study, grid, load
from mdtsp.study.folder import Folder
from tests.browser.driving import (
    COMPILING_MS,
    Server,
    SlowConnection,
    open_beside,
    settle,
    wait_until,
)
from tests.oracle import brute_force
from tests.study.support import run_here

NAME = "*a* <b>b</b> $c$"


def click(page, name):
    page.get_by_role("button", name=name).click()


def set_up(page, **fields):
    if not page.get_by_role("button", name="Run this study").is_visible():
        page.get_by_text("Set up your own study").click()
        settle(page)
    for label, value in fields.items():
        page.get_by_label(re.compile(f"^{label}")).and_(page.locator("input")).fill(value)
    click(page, "Run this study")


def upload(page, path):
    if not page.get_by_test_id("stPopoverBody").is_visible():
        click(page, "Open a study")
    page.get_by_test_id("stPopoverBody").locator("input[type=file]").set_input_files(path)


def download(page, label, path):
    page.get_by_role("button", name="Download", exact=True).click()
    with page.expect_download() as started:
        click(page, label)
    started.value.save_as(path)


@pytest.fixture(scope="module")
def study_folder(tmp_path_factory):
    """A folder that holds an unfinished study with awkward names."""
    folder = tmp_path_factory.mktemp("studies")
    cases = [case._replace(name=NAME, group=NAME) for case in grid(6, seeds=range(3))]
    run_here(Study(cases, ["three-stage"]), folder / "saved")
    journal = folder / "saved" / "study.jsonl"
    journal.write_bytes(b"".join(journal.read_bytes().splitlines(keepends=True)[:-1]))
    return folder


def test_a_small_study_is_charted_opens_routes_and_downloads(visit, tmp_path):
    page = visit("Compare")
    set_up(page, Targets="6", Instances="2")
    finished = page.get_by_text("12 of 12 runs finished")
    expect(finished).to_be_visible(timeout=COMPILING_MS)
    expect(page.get_by_text("The optimum is proved for 4 of 4 instances")).to_be_visible()
    expect(page.get_by_text("Plans and the LP against the optimum")).to_be_visible()
    expect(page.locator(".js-plotly-plot")).to_have_count(6)

    point = page.locator(".st-key-compare_chart_initial .scatterlayer .point").nth(1)
    point.click(force=True)
    routes = page.locator(".st-key-compare_routes")
    expect(routes.locator(".js-plotly-plot")).to_have_count(5)
    optimum = brute_force(grid(6, seeds=[1])[0].instance.to_dict())
    expect(routes).to_contain_text(f"{optimum:.1f} time units: proved optimal")

    download(page, "All, with tables", tmp_path / "study.zip")
    zipfile.ZipFile(tmp_path / "study.zip").extractall(tmp_path)
    assert len(load(tmp_path)) == 12 and (tmp_path / "tables" / "groups.tex").exists()
    report = page.context.new_page()
    report.set_content((tmp_path / "report.html").read_text(encoding="utf-8"))
    expect(report.locator(".js-plotly-plot")).to_have_count(9)

    page.reload()
    expect(finished).to_be_visible()
    set_up(page, Targets="six")
    expect(page.get_by_text('Targets: cannot read "six"')).to_be_visible()
    expect(finished).to_be_visible()
    expect(open_beside(page, "Compare").get_by_text("runs finished")).to_have_count(0)
    click(page, "Open the best plan on the Solve page")
    expect(page.get_by_text("Proved optimal").first).to_be_visible()
    expect(page).to_have_title("Solve · mdtsp")


def test_the_papers_study_fills_in_survives_a_refresh_and_stops(visit):
    page = visit("Compare")
    click(page, "Run the paper's study")
    expect(page.get_by_text("Mean deviation, in percent")).to_be_visible(timeout=COMPILING_MS)
    page.reload()
    expect(page.get_by_text(re.compile(r"[1-9]\d* of 480 runs are done"))).to_be_visible()
    click(page, "Stop")
    expect(page.get_by_text(re.compile(r"[1-9]\d* of 480 runs finished"))).to_be_visible()
    expect(page.get_by_role("button", name="Continue")).to_be_visible()
    table = page.get_by_test_id("stDataFrame").nth(2)
    table.scroll_into_view_if_needed()
    expect(table.locator("td", has_text="22.41")).to_be_attached()
    expect(page.get_by_text("not the paper's own")).to_be_visible()
    expect(page.get_by_text("we do not know whether it did the same")).to_be_visible()


def test_a_click_counts_although_its_chart_has_been_replaced(visit, study_folder):
    page = visit("Compare")
    connection = SlowConnection(page, towards_browser=True)
    upload(page, study_folder / "saved" / "study.jsonl")
    points = page.locator(".st-key-compare_chart_final .scatterlayer .point")
    expect(points).to_have_count(2)
    page.keyboard.press("Escape")
    settle(page)

    def has_server_redrawn():
        click(page, "Continue")  # a frozen page does not poll
        page.wait_for_timeout(500)
        return any(b"3 of 3 runs finished" in message for message in connection.held)

    connection.hold()
    wait_until(page, has_server_redrawn)
    points.first.click(force=True)
    wait_until(page, lambda: any(b"point_number" in message for message in connection.passed))
    connection.release()
    expect(points).to_have_count(3)
    expect(page.get_by_text("Open the best plan on the Solve page")).to_be_visible()


def test_an_uploaded_study_reopens_and_continues_with_its_names_as_typed(visit, study_folder):
    page = visit("Compare")
    upload(page, study_folder / "saved" / "runs.csv")
    expect(page.get_by_text("runs.csv, line 1: this is not a line of a saved")).to_be_visible()
    expect(page.get_by_text("Or a study on this server")).to_have_count(0)
    upload(page, study_folder / "saved" / "study.jsonl")
    expect(page.get_by_text("2 of 3 runs finished")).to_be_visible()
    page.keyboard.press("Escape")
    click(page, "Continue")
    expect(page.get_by_text("3 of 3 runs finished")).to_be_visible(timeout=COMPILING_MS)
    expect(page.get_by_text("Plans against the best plan found")).to_be_visible()
    expect(page.locator(".st-key-compare_chart_final .xtick").first).to_have_text(NAME)


def test_an_uploaded_study_continues_without_the_function_that_it_names(visit, tmp_path):
    Folder(tmp_path, Study(grid(5, seeds=[0]), ["three-stage", "mine:nearest"])).close()
    page = visit("Compare")
    upload(page, tmp_path / "study.jsonl")
    expect(page.get_by_text("lacks 1 run of its own functions")).to_be_visible()
    page.keyboard.press("Escape")
    click(page, "Continue")
    expect(page.get_by_text("1 of 2 runs finished")).to_be_visible(timeout=COMPILING_MS)
    expect(page.get_by_role("button", name="Continue")).to_have_count(0)


def test_the_host_offers_its_studies_and_sets_the_limits(visit, study_folder):
    with Server(
        MDTSP_STUDY_FOLDER=str(study_folder), MDTSP_MAX_SOLVES="10", MDTSP_WORKERS="1"
    ) as server:
        page = visit("Compare", on=server)
        click(page, "Open a study")
        page.get_by_role("combobox", name="Or a study on this server").click()
        page.get_by_role("option", name="saved").click()
        expect(page.get_by_text("2 of 3 runs finished")).to_be_visible()
        page.keyboard.press("Escape")
        click(page, "Run the paper's study")
        expect(page.get_by_text("has 480 runs, and this server allows 10")).to_be_visible()
        expect(page.get_by_text("2 of 3 runs finished")).to_be_visible()


def test_advice_on_an_uploaded_file_names_controls_and_no_flags(visit):
    page = visit("Compare")
    page.get_by_text("Set up your own study").click()
    page.get_by_text("Files", exact=True).click()
    places = b"name,lat,lon\nYard,52.52,13.40\nLock,52.53,13.42\nMill,52.50,13.37\n"
    page.get_by_test_id("stForm").locator("input[type=file]").set_input_files(
        {"name": "places.csv", "mimeType": "text/csv", "buffer": places}
    )
    expect(page.get_by_role("button", name="Remove places.csv")).to_be_visible()
    click(page, "Run this study")
    notes = page.locator(".st-key-compare_notes")
    expect(notes).to_contain_text("places.csv", timeout=COMPILING_MS)
    expect(notes).to_contain_text("Name another with “Depots” or “Depot elsewhere”. (Upload it")
    expect(notes).not_to_contain_text("-depot")
