"""The street map, with every tile answered by the test."""

import io

from PIL import Image
from playwright.sync_api import expect

from mdtsp import samples
from tests.browser.driving import wait_until
from tests.browser.solving import finished, load_instance, open_tab, upload_result
from tests.charts.plans import van_and_drone

ZOOM = """zoom => new Promise(drawn => {
    const map = document.querySelector('.js-plotly-plot')._fullLayout.map._subplot.map;
    map.once('idle', () => drawn(map.getZoom()));
    map.setZoom(zoom);
})"""
SHAPES = """() => {
    const map = document.querySelector('.js-plotly-plot')?._fullLayout?.map?._subplot?.map;
    return [...new Set(map?.queryRenderedFeatures().map(feature => feature.layer.type))];
}"""


def blank_tile():
    tile = io.BytesIO()
    Image.new("RGB", (256, 256), "beige").save(tile, "PNG")
    return tile.getvalue()


def test_the_map_links_its_credit_and_asks_for_no_tile_beyond_zoom_19(visit):
    zooms = []

    def answer(route):
        zooms.append(int(route.request.url.split("/")[-3]))
        route.fulfill(body=blank_tile(), content_type="image/png")

    page = visit("Solve")
    page.route("**/tiles/**", answer)
    load_instance(page, samples.load("drone-survey"))
    credit = page.get_by_role("link", name="OpenStreetMap")
    expect(credit).to_have_attribute("href", "https://www.openstreetmap.org/copyright")
    expect(credit).to_be_visible()
    wait_until(page, lambda: max(zooms) > 0)
    for zoom in (17.9, 18.6, 22):
        # Plotly resets the view while it is still drawing.
        wait_until(page, lambda zoom=zoom: page.evaluate(ZOOM, zoom) == zoom)
        assert max(zooms) == 19
        expect(credit).to_have_attribute("href", "https://www.openstreetmap.org/copyright")


def test_zones_wind_and_numbered_sorties_need_nothing_but_tiles(visit):
    page = visit("Solve")
    page.route(
        "**/tiles/**", lambda route: route.fulfill(body=blank_tile(), content_type="image/png")
    )
    upload_result(page, van_and_drone().to_dict())
    finished(page)
    wait_until(page, lambda: set(page.evaluate(SHAPES)) >= {"fill", "line", "circle", "symbol"})
    expect(page.get_by_text("Wind 20 km/h from 270° (W) for Drone")).to_be_visible()
    open_tab(page, "Playback")
    expect(page.get_by_text("Roads © OpenStreetMap contributors")).to_be_visible()
    page.get_by_text("Play", exact=True).click(force=True)
    expect(page.get_by_text("Sortie 2")).to_be_visible()
