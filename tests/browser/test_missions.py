import zipfile

from playwright.sync_api import expect

from tests.browser.driving import settle
from tests.browser.solving import finished, open_tab, press, upload_result
from tests.missions.plans import flown, planned


def test_missions_need_a_height_and_come_as_a_zip(visit):
    page = visit("Solve")
    result = planned([(0, 500, 1), (500, 0, 9)], (0, -1, 1), endurance=20, id="*a*/b")
    upload_result(page, result.to_dict())
    finished(page)
    open_tab(page, "Download")
    section = page.get_by_test_id("stExpander").filter(has_text="Drone missions")
    expect(section).to_contain_text("terrain and separation between vehicles are not planned")
    expect(section).to_contain_text("not in flight")
    height = page.get_by_label("Height above take-off (m)")
    expect(height).to_have_value("")
    expect(page.get_by_role("button", name="Missions (zip)")).to_be_disabled()

    for typed, refusal in (("6000", "from 2 to 500 m"), ("60,5", 'Cannot read "60,5"')):
        height.fill(typed)
        expect(section).to_contain_text(refusal)
    height.fill("45")
    with page.expect_download() as started:
        press(page, "2 missions at 45 m (zip)")
    with zipfile.ZipFile(started.value.path()) as archive:
        assert archive.namelist() == ["README.txt", "site-a-b-1.plan", "site-a-b-2.plan"]
        passed = flown(archive.read("site-a-b-2.plan"))
    assert [(each.height, each.hold) for each in passed] == [(45, 0), (45, 540), (45, 0)]

    page.get_by_text("Litchi (.litchi.csv)").click()
    expect(section).to_contain_text('Sortie 2 of "*a*/b": it holds for 9 min')
    settle(page)
    expect(section.get_by_test_id("stDownloadButton")).to_have_count(0)
