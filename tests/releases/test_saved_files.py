"""Files that a release saved, in a folder named after its commit, open whole."""

import json
import pickle
from pathlib import Path

import pytest

import mdtsp

HERE = Path(__file__).parent


def files(pattern):
    return pytest.mark.parametrize("path", sorted(HERE.glob(pattern)), ids=lambda path: path.name)


def rounded(document):
    """Recomputed times may differ in their last digits."""
    return json.loads(json.dumps(document), parse_float=lambda text: float(f"{float(text):.10g}"))


@files("*/*.instance.*")
def test_an_instance_is_written_back_as_it_was_saved(path):
    saved = json.loads(path.with_suffix(".json").read_text())
    assert mdtsp.read(path).to_dict() == saved


@files("*/*.result.json")
def test_a_result_reopens_and_serves_as_a_warm_start(path):
    saved = json.loads(path.read_text())
    result = mdtsp.Result.from_dict(saved)
    assert rounded(result.to_dict()) == rounded(saved)
    if result.routes:
        again = mdtsp.solve(result.instance, "search", iterations=200, start=result, threads=1)
        assert again.makespan <= result.makespan * (1 + 1e-9)


def test_a_fingerprint_is_the_releases_even_once_the_depot_has_a_name():
    document = json.loads((HERE / "6fc770a/seed7.instance.json").read_text())
    plain = mdtsp.Instance.from_dict(document)
    document["vehicles"][0]["depot"]["name"] = "Yard"
    named = mdtsp.Instance.from_dict(document)
    assert plain.fingerprint == named.fingerprint
    assert plain.fingerprint.startswith("dcd709c557c1588c")
    assert plain != named
    assert (plain.to_dict()["version"], named.to_dict()["version"]) == (1, 2)


def test_a_vehicle_with_newer_fields_is_still_the_released_tuple():
    document = {"vehicles": [{"id": "a", "depot": {"name": "Yard", "x": 1, "y": 2}}], "targets": []}
    (vehicle,) = pickle.loads(pickle.dumps(mdtsp.Instance.from_dict(document))).vehicles
    name, depot, speed, end, max_time = vehicle
    assert (name, depot.x, speed, end, max_time) == ("a", 1, 1, "depot", None)
    assert vehicle == tuple(vehicle)
    assert vehicle._replace(speed=2).depot_name == "Yard"
    with pytest.raises(AttributeError):
        vehicle.depot_name = "Shed"
