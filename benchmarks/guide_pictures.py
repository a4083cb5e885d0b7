"""Remake the guides' pictures: follow each guide, and photograph the charts that it wrote.

python -m benchmarks.guide_pictures [GUIDE ...]      # needs Chromium, and Python 3.12 for vans
"""

import io
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

from PIL import Image
from playwright.sync_api import Browser, ViewportSize

from tests.browser.driving import chromium
from tests.guides import GUIDES, follow

VIEWPORT = ViewportSize(width=680, height=800)
COLOURS = 128  # enough for a chart, in a far smaller file


class Picture(NamedTuple):
    name: str
    page: str
    chart: int = 0  # its place among the page's charts


PICTURES = {
    "paper": [Picture("routes", "routes.html"), Picture("spread", "small/report.html")],
    "heuristic": [Picture("routes", "mine.html"), Picture("spread", "first/report.html")],
    "drones": [Picture("routes", "plan.html"), Picture("timeline", "plan.html", chart=1)],
    "vans": [Picture("routes", "plan.html")],
}


def photograph(browser: Browser, folder: Path, picture: Picture) -> Image.Image:
    with browser.new_page(viewport=VIEWPORT) as page:
        page.goto((folder / picture.page).as_uri())
        chart = page.locator(".js-plotly-plot").nth(picture.chart)
        shot = chart.screenshot(style=".modebar { display: none }")
    return Image.open(io.BytesIO(shot)).convert("RGB").quantize(COLOURS, Image.Quantize.FASTOCTREE)


def main(guides: list[str]) -> None:
    if unknown := set(guides) - set(PICTURES):
        sys.exit(f"No such guide: {', '.join(sorted(unknown))}. Choose from {', '.join(PICTURES)}.")
    with chromium() as browser:
        for guide in guides:
            with tempfile.TemporaryDirectory() as root:
                folder, _ = follow(guide, Path(root))
                for picture in PICTURES[guide]:
                    path = GUIDES / "images" / f"{guide}-{picture.name}.png"
                    photograph(browser, folder, picture).save(path, optimize=True)
                    print(f"Wrote {path}.")


if __name__ == "__main__":
    main(sys.argv[1:] or list(PICTURES))
