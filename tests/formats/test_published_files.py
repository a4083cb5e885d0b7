"""Other people's files, where $MDTSP_DATA holds them."""

import csv

import pytest

import mdtsp
from mdtsp.formats import read_file
from tests.oracle import assert_valid, data_folder


def table(path):
    return list(csv.DictReader(path.read_text().splitlines()))


@pytest.mark.parametrize("name", ["multi_depot", "single_depot"])
def test_benchmarks_have_their_published_sizes(name):
    folder = data_folder(name)
    for row in table(folder / "best_known.csv"):
        instance = read_file(folder / row["file"]).instance
        sizes = len(instance.targets), len(instance.vehicles)
        assert sizes == (int(row["targets"]), int(row["vehicles"])), row["file"]


@pytest.mark.parametrize(
    "name", ["burma14.tsp", "ulysses16.tsp", "gr17.tsp", "br17.atsp", "bayg29.tsp", "att48.tsp"]
)
def test_tsplib_files_give_their_published_optima(name):
    folder = data_folder("tsplib")
    optima = {row["file"]: int(row["optimum"]) for row in table(folder / "optima.csv")}
    result = mdtsp.solve(read_file(folder / name).instance, "search", iterations=20_000, threads=1)
    assert_valid(result)
    assert result.makespan == optima[name]


@pytest.mark.parametrize(
    ("path", "targets", "vehicles", "depots"),
    [
        ("cordeau/p01", 50, 16, 4),
        ("cordeau/pr07", 72, 6, 6),
        ("vrplib/E-n13-k4.vrp", 12, 1, 1),
        ("vrplib/OkSmallMultipleDepots.txt", 3, 3, 2),
        ("vrplib/PR01.vrp", 48, 8, 1),
        ("vrplib/PR11A.vrp", 360, 40, 4),
    ],
)
def test_routing_files(path, targets, vehicles, depots):
    folder, name = path.split("/")
    instance = read_file(data_folder(folder) / name).instance
    assert (len(instance.targets), len(instance.vehicles)) == (targets, vehicles)
    assert len({vehicle.depot for vehicle in instance.vehicles}) == depots


@pytest.mark.parametrize(
    ("name", "count", "near"),
    [
        ("hill_of_towie_turbines.csv", 21, (57.5, -3.1)),
        ("berlin_chargers.csv", 330, (52.5, 13.4)),
        ("bnetza_chargers_preamble.csv", 19, (48.4, 9.7)),
        ("mecklenburg_fire_stations.geojson", 60, (35.2, -80.8)),
        ("capetown_fire_stations.csv", 32, None),
    ],
)
def test_real_lists_of_places(name, count, near):
    instance = read_file(data_folder("real") / name).instance
    assert len(instance.targets) + 1 == count
    assert instance.kind == ("geographic" if near else "planar")
    for target in instance.targets if near else ():
        assert (target.position.lat, target.position.lon) == pytest.approx(near, abs=0.5)


def test_a_real_broken_cell():
    path = data_folder("real") / "california_lighthouses.csv"
    with pytest.raises(mdtsp.InputError, match=r"row 11 .*Fort Point.*Latitude"):
        read_file(path)
    targets = read_file(path, skip_bad_rows=True).instance.targets
    assert all(-125 < target.position.lon < -117 for target in targets)
