import json
import subprocess
import sys

import pytest

from tests.roads.town import PLACES


def test_solve_shows_the_build_and_keeps_its_json_clean(town, empty_cache, tmp_path):
    rows = [f"{name},{PLACES[name]['lat']},{PLACES[name]['lon']}" for name in ("Mill", "Quay")]
    (tmp_path / "places.csv").write_text("\n".join(["name,lat,lon", *rows]))
    flags = ["--depot", "Mill", "--roads", town, "--json"]
    command = [sys.executable, "-m", "mdtsp", "solve", tmp_path / "places.csv", *flags]
    ended = subprocess.run(command, capture_output=True, text=True, check=True)
    assert ended.stderr.startswith("building the car network")
    (route,) = json.loads(ended.stdout)["routes"]
    # Out along the one-way street, and back round it.
    assert route["distance"] == pytest.approx(1.1 + 1.5, rel=0.01)
    assert len(route["path"]) == 2
