"""From an upload to the files that a van and drones can load, in a town of our own."""

import json
import zipfile

import gpxpy
import shapely
from playwright.sync_api import expect

from tests.browser import solving
from tests.browser.driving import COMPILING_MS, settle
from tests.browser.editing import cell, count_steps, expect_in, fill, give_file, type_into, upload
from tests.browser.solving import headline, open_tab, press
from tests.roads.town import LINES, PLACES, at, need_engine, town_xml


def places_csv(places):
    return "name,lat,lon\n" + "".join(f"{n},{p['lat']},{p['lon']}\n" for n, p in places.items())


def point(east, north):
    return at(east, north)["lon"], at(east, north)["lat"]


def test_a_van_follows_the_streets_and_a_drone_flies_round_a_zone(visit):
    """Only the drone can reach the island, and only the van the school, which is in the zone."""
    need_engine()
    zone = shapely.box(*point(800, 300), *point(1_400, 1_400))
    page = visit("Instance")
    upload(page, places_csv({name: PLACES[name] for name in ("Yard", "School", "Island")}))
    fill(page, "Vehicles", "2")
    press(page, "Use this instance")
    expect_in(page, "current", "2 targets, 2 vehicles")
    open_tab(page, "Roads")
    cell(page, "Travels of v1").select_option("By car")
    expect_in(page, "edit_messages", "A street map is needed")
    give_file(page, "extract", "town.osm", town_xml())
    expect(page.get_by_text("Fetched the road times")).to_be_visible(timeout=COMPILING_MS)
    expect_in(page, "edit_messages", "as on an island")
    open_tab(page, "No-fly zones and wind")
    give_file(page, "zones", "zone.geojson", json.dumps(shapely.geometry.mapping(zone)).encode())
    expect(page.get_by_text("1 zone from")).to_be_visible()
    type_into(page, "Clearance (m) of v2", "30\n")
    press(page, "Go to Solve")
    expect(page).to_have_title("Solve · mdtsp")
    settle(page)
    solving.solve(page)
    expect(headline(page)).to_contain_text("Proved optimal")

    van, drone = (
        shapely.LineString([(own.longitude, own.latitude) for own in track.segments[0].points])
        for track in gpxpy.parse(solving.download(page, "GPX")).tracks
    )
    streets = [[point(0, n), point(2_000, n)] for n in LINES]
    streets += [[point(n, 0), point(n, 2_000)] for n in LINES]
    assert shapely.MultiLineString(streets).buffer(2e-5).covers(van)
    assert van.intersects(zone)
    assert 29 < drone.distance(zone) * 111_195 < 50  # a degree of longitude is shorter


def test_two_drones_get_a_mission_for_each_battery(visit):
    """Each turbine is 1.5 min out and takes 9 min, so no battery lasts for two."""
    offsets = [(1_000, 0), (0, 1_000), (-1_000, 0), (0, -1_000)]
    turbines = {f"T{n}": at(*offset) for n, offset in enumerate(offsets, 1)}
    page = visit("Instance")
    steps = count_steps(page)
    upload(page, places_csv({"Yard": at(0, 0)} | turbines))
    fill(page, "Vehicles", "2")
    page.get_by_text("Batteries and service time").click()
    fill(page, "Endurance (min)", "20")
    fill(page, "Service time (min)", "9")
    press(page, "Use and solve")
    solving.finished(page)
    expect(headline(page)).to_contain_text("24.0")
    open_tab(page, "Download")
    page.get_by_label("Height above take-off (m)").fill("60")
    with page.expect_download() as started:
        page.get_by_role("button", name="4 missions at 60 m").click()

    assert steps() <= 9  # with each field counted once, and not the click into it
    with zipfile.ZipFile(started.value.path()) as archive:
        plans = [json.loads(archive.read(n)) for n in archive.namelist() if n.endswith(".plan")]
    held = [
        tuple(item["params"][4:7])
        for plan in plans
        for item in plan["mission"]["items"]
        if item["params"][0] == 9 * 60
    ]
    assert len(plans) == 4
    assert sorted(held) == sorted((own["lat"], own["lon"], 60) for own in turbines.values())
