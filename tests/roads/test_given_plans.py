import pytest
from typer.testing import CliRunner

import mdtsp
from mdtsp.cli import main
from tests.roads.town import PLACES


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_a_given_plan_follows_the_streets_or_says_that_it_cannot(town, tmp_path):
    rows = [f"{name},{PLACES[name]['lat']},{PLACES[name]['lon']}" for name in ("Mill", "Quay")]
    (tmp_path / "places.csv").write_text("\n".join(["name,lat,lon", *rows]))
    instance = mdtsp.read(tmp_path / "places.csv", depot="Mill", roads=town)
    result = mdtsp.evaluate(instance, [["Quay"]])
    # Out along the one-way street, and back round it.
    assert result.routes[0].distance == pytest.approx(1.1 + 1.5, rel=0.01)
    assert len(result.routes[0].path[1]) > 2
    assert repr(result.routes[0]).endswith("path=<2 legs>)")

    without_map = mdtsp.Instance.from_dict(instance.to_dict())
    assert mdtsp.evaluate(without_map, result.to_dict()).routes == result.routes
    assert "straight lines" in mdtsp.evaluate(without_map, [["Quay"]]).warnings[0]

    mdtsp.write(without_map, tmp_path / "job.json")
    check = ["check", "-", "--instance", str(tmp_path / "job.json")]
    for flags in ([], ["--json"], ["-o", str(tmp_path / "plan.gpx")]):
        outcome = CliRunner().invoke(main, [*check, *flags], input="stop\nQuay\n")
        assert outcome.exit_code == 0, outcome.stderr
        assert ("straight lines" in outcome.stderr) == bool(flags)
