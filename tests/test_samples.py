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
