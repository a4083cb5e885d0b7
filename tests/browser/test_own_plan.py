"""A planner's own plan, from a spreadsheet to its score."""

import csv
import io

import openpyxl
from playwright.sync_api import expect

from mdtsp import samples
from tests.browser.driving import go_to, settle
from tests.browser.solving import download, downloaded_result, headline, press, solve, upload_plan
from tests.oracle import route_time

DOCUMENT = samples.load(samples.DEFAULT).to_dict()


def reordered(rows):
    """Every other row of v1's targets, cut and pasted higher with its old number and times."""
    kind = rows[0].index("kind")
    places = [n for n, row in enumerate(rows) if (row[0], row[kind]) == ("v1", "target")]
    moved = dict(zip(places, places[1::2] + places[::2], strict=True))
    return [rows[moved.get(number, number)] for number in range(len(rows))]


def handed_over(rows, target, vehicle):
    """The target's row, pasted after the other vehicle's depot and given that vehicle's name."""
    name = rows[0].index("name")
    (row,) = (each for each in rows if each[name] == target)
    rest = [each for each in rows if each is not row]
    after = [each[0] for each in rest].index(vehicle) + 1
    return [*rest[:after], [vehicle, *row[1:]], *rest[after:]]


def makespan_of(rows):
    kind, name = rows[0].index("kind"), rows[0].index("name")
    targets = {target["id"]: target for target in DOCUMENT["targets"]}

    def visits(vehicle):
        return [targets[r[name]] for r in rows if (r[0], r[kind]) == (vehicle["id"], "target")]

    return max(route_time(DOCUMENT, vehicle, visits(vehicle)) for vehicle in DOCUMENT["vehicles"])


def as_csv(rows):
    text = io.StringIO()
    csv.writer(text).writerows(rows)
    return text.getvalue().encode()


def test_a_stop_list_that_was_reordered_in_a_spreadsheet_is_scored_rightly(visit):
    page = visit("Solve")
    solve(page)
    optimum = downloaded_result(page).makespan
    book = openpyxl.load_workbook(io.BytesIO(download(page, "Stop list (Excel)")))
    rows = list(csv.reader(io.StringIO(download(page, "Stop list (CSV)").decode("utf-8-sig"))))
    card = headline(page).locator(".card", has_text="Your plan")

    def expect_score(rows):
        own = makespan_of(rows)
        assert own > optimum + 1
        expect(card).to_contain_text(f"{own:.1f} time units")
        expect(card).to_contain_text(f"saves {own - optimum:#.4g} time units")
        expect(card).to_contain_text(f"({1 - optimum / own:.1%})")

    sheet = book["Stops"]
    cells = reordered([list(row) for row in sheet.values])
    for number, row in enumerate(cells, 1):
        for column, value in enumerate(row, 1):
            sheet.cell(number, column).value = value
    book.save(saved := io.BytesIO())
    upload_plan(page, "today.xlsx", saved.getvalue())
    expect_score(cells)

    pins = {target["id"]: target.get("vehicles") for target in DOCUMENT["targets"]}
    of_v3 = [row[3] for row in rows if (row[0], row[2]) == ("v3", "target")]
    free, pinned = (next(t for t in of_v3 if bool(pins[t]) == is_pinned) for is_pinned in (0, 1))
    edited = handed_over(reordered(rows), free, "v1")
    upload_plan(page, "today.csv", as_csv(edited))
    expect_score(edited)
    assert f"{makespan_of(edited):.1f} time units. The optimum saves".encode() in download(
        page, "Report (HTML)"
    )

    go_to(page, "Home")
    go_to(page, "Solve")
    expect(page.get_by_role("combobox", name="Beside it")).to_have_value(
        f"Your plan: {makespan_of(edited):.1f} time units, "
        f"{makespan_of(edited) / optimum - 1:.1%} above the optimum"
    )

    broken = [row for row in handed_over(rows, pinned, "v1") if row[3] != free]
    upload_plan(page, "broken.csv", as_csv(broken))
    rules = page.get_by_role("alert").filter(has_text="Your plan").get_by_role("listitem")
    expect(rules).to_have_count(2)
    expect(rules.filter(has_text=f'"{pinned}"')).to_contain_text('"v1"')
    expect(rules.filter(has_text=f'"{free}"')).to_be_visible()
    expect(card).to_have_count(0)
    press(page, "Remove your plan")
    expect(rules).to_have_count(0)
    settle(page)
