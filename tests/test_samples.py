import pytest

from mdtsp import InputError, samples, solve
from mdtsp.home import HOME
from tests.oracle import assert_valid


def test_every_file_is_a_described_sample():
    files = sorted(path.stem for path in (HOME / "sample_instances").glob("*.json"))
    assert files == sorted(samples.names())
    for name in files:
        assert samples.load(name).name == name
        assert samples.describe(name).endswith(".")


def test_the_default_is_like_the_papers_instances():
    instance = samples.load(samples.DEFAULT)
    assert len(instance.targets) == 30
    assert [vehicle.speed for vehicle in instance.vehicles] == [1, 1.5, 2]
    assert sum(target.vehicles is not None for target in instance.targets) == 3


def test_an_unknown_name_gets_a_suggestion():
    with pytest.raises(InputError, match='Did you mean "clusters"'):
        samples.load("cluster")


@pytest.mark.parametrize("name", samples.names())
def test_every_sample_has_a_plan(name):
    assert_valid(solve(samples.load(name), "search", iterations=2000, threads=1))


def test_the_default_shows_each_stage_gaining_and_the_optimum_beyond():
    instance = samples.load(samples.DEFAULT)
    first, second, third = solve(instance, "three-stage", time_limit=600).stages
    optimum = solve(instance, time_limit=600, threads=1)
    assert optimum.status == "optimal"
    assert first.makespan > second.makespan > third.makespan > optimum.makespan * 1.01


def proved_routes(name):
    result = solve(samples.load(name), time_limit=600, threads=1)
    assert result.status == "optimal"
    return result.routes


def test_each_drone_bends_round_a_zone():
    for route in proved_routes("zones-and-wind"):
        assert any(len(leg) > 2 for leg in route.path)


def test_the_van_takes_the_town_and_the_drone_the_island():
    van, drone = proved_routes("van-and-drone")
    assert {"Clinic", "School", "Harbour"} <= set(van.targets)
    assert {"Lighthouse", "Island croft"} <= set(drone.targets)


def test_each_drone_swaps_its_battery():
    assert all(len(route.sorties) > 1 for route in proved_routes("batteries"))
