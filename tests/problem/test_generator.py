import random

import pytest

from mdtsp import InputError, generate


def test_a_seed_gives_the_draws_that_python_guarantees():
    draw = random.Random(7).random
    first = generate(seed=7).targets[0].position
    assert (first.x, first.y) == pytest.approx((200 * draw(), 200 * draw()), rel=1e-8)


def test_seeds_keep_their_instances_across_platforms_and_releases():
    assert generate(pinned=0.2, seed=7).fingerprint[:16] == "5b7f73c52833deb8"
    assert generate(layout="clustered", scenario=2, seed=7).fingerprint[:16] == "ef71c20db4776389"


@pytest.mark.parametrize("layout", ["uniform", "clustered"])
def test_settings_are_honoured(layout):
    instance = generate(200, [1, 2, 3, 4], 0.1, grid=5, shared_depot=3, layout=layout)
    assert [vehicle.speed for vehicle in instance.vehicles] == [1, 2, 3, 4]
    assert len({vehicle.depot for vehicle in instance.vehicles}) == 2
    assert sum(target.vehicles is not None for target in instance.targets) == 20
    assert all(0 <= axis <= 5 for target in instance.targets for axis in target.position[:2])


def test_the_second_scenario_has_twins_at_one_depot():
    first, second, third = generate(scenario=2).vehicles
    assert (first.speed, second.speed, third.speed) == (1, 1, 2)
    assert first.depot == second.depot != third.depot


@pytest.mark.parametrize(
    "setting",
    [
        {"targets": -1},
        {"targets": 10**9},
        {"speeds": []},
        {"speeds": [1, 0]},
        {"speeds": [float("nan")]},
        {"pinned": 20},
        {"seed": 1.5},
        {"grid": 0},
        {"layout": "ring"},
        {"shared_depot": 4},
        {"scenario": 3},
    ],
)
def test_a_bad_setting_is_named(setting):
    with pytest.raises(InputError, match=f"^{next(iter(setting))}: "):
        generate(**setting)
