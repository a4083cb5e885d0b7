"""The street map, with every tile answered by the test."""

import io

from PIL import Image
from playwright.sync_api import expect

from mdtsp import samples
from tests.browser.driving import wait_until
from tests.browser.solving import load_instance

ZOOM = """zoom => new Promise(drawn => {
    const map = document.querySelector('.js-plotly-plot')._fullLayout.map._subplot.map;
    map.once('idle', () => drawn(map.getZoom()));
    map.setZoom(zoom);
})"""


def test_the_map_links_its_credit_and_asks_for_no_tile_beyond_zoom_19(visit):
    tile, zooms = io.BytesIO(), []
    Image.new("RGB", (256, 256), "beige").save(tile, "PNG")

    def answer(route):
        zooms.append(int(route.request.url.split("/")[-3]))
        route.fulfill(body=tile.getvalue(), content_type="image/png")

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
