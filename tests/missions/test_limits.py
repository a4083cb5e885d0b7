"""Each limit is met exactly, or refused by name."""

from itertools import pairwise

import pytest
from pyproj import Geod

import mdtsp
from mdtsp import InputError, Instance
from mdtsp.formats.missions.writing.altitudes import altitudes_in
from tests.missions.plans import (
    LITCHI,
    PLAN,
    WAYPOINTS,
    at,
    flown,
    mavlink_items,
    only_file,
    planned,
    track,
    warned,
)


def in_a_row(count):
    return planned([(2 * n + 2, 0) for n in range(count)])


@pytest.mark.parametrize("kind, most", [(PLAN, 500), (WAYPOINTS, 650)])
def test_mavlink_items(kind, most):
    assert len(mavlink_items(only_file(in_a_row(most - 5), kind))) == most
    with pytest.raises(InputError, match=f'sortie 1 of "a": it needs {most + 1} mission items'):
        only_file(in_a_row(most - 4), kind)


def test_litchi_waypoints():
    assert len(flown(only_file(in_a_row(97), LITCHI))) == 99
    with pytest.raises(InputError, match="needs 100 waypoints, and Litchi takes 99"):
        only_file(in_a_row(98), LITCHI)


@pytest.mark.parametrize("kind, most", [(PLAN, 65_535), (WAYPOINTS, 65_535), (LITCHI, 480)])
def test_holds(kind, most):
    assert flown(only_file(planned([(9, 0, most / 60)]), kind))[1].hold == most
    with pytest.raises(InputError, match=r'it holds for .* at "t0"'):
        only_file(planned([(9, 0, most / 60), (9, 0, 1 / 60)]), kind)


def test_litchi_splits_a_hold_into_stays_of_32_seconds():
    row = only_file(planned([(9, 0, 70.5 / 60)]), LITCHI).decode().splitlines()[2]
    assert row.split(",")[8:16] == ["0", "32000", "0", "32000", "0", "6500", "-1", "0"]


def test_litchi_waypoints_are_neither_too_near_nor_too_far():
    data = only_file(planned([(0, 0.3, 1), (5000, 0, 1), (5000.4, 0, 2), (3001, 0)]), LITCHI)
    assert [each for each in track(data) if each[2]] == [(0, 0, 60), (5000, 0, 180)]
    for a, b in pairwise(flown(data)):
        assert 0.6 <= Geod(ellps="WGS84").inv(a.lon, a.lat, b.lon, b.lat)[2] <= 1999


def test_litchi_length_and_speed():
    assert flown(only_file(planned([(0, 14_990)], speed=54), LITCHI))[1].speed == 15
    with pytest.raises(InputError, match=r"30\.2 km long"):
        only_file(planned([(0, 15_100)]), LITCHI)
    with pytest.raises(InputError, match="up to 54 km/h, not 55"):
        only_file(planned([(0, 100)], speed=55), LITCHI)


def test_litchi_is_slowed_with_the_wind_only_if_the_battery_lasts():
    """1,800 m take 180 s against the wind, and 90 s with it; but 120 s at 15 m/s."""

    def result(**limit):
        return planned([(0, 1800)], profile={"wind": {"speed": 18, "from": 0}}, speed=54, **limit)

    assert [p.speed for p in flown(only_file(result(endurance=5.01), LITCHI))] == [None, 10, 15]
    assert "by 30 s" in warned(result(), LITCHI)
    assert "up to 20.0 m/s" in warned(result(), PLAN)
    for limit in ("endurance", "max_time"):
        with pytest.raises(InputError, match=r"takes 5\.00 min, and its limit is 4\.9"):
            only_file(result(**{limit: 4.9}), LITCHI)


def test_a_ground_speed_of_nearly_nothing_is_refused():
    with pytest.raises(InputError, match="against the wind"):
        only_file(planned([(0, 100)], profile={"wind": {"speed": 35.9, "from": 0}}), PLAN)


@pytest.mark.parametrize(
    "text, message",
    [
        (None, "none is ever guessed"),
        *((text, "must be from 2 to 500 m") for text in ("0", "-60", "501", "nan", "inf")),
        *((text, "cannot read") for text in ("", "200ft", "Elevation")),
        ("60,70", "2 heights for 1 vehicle"),
        ("none", "no vehicle has a height"),
    ],
)
def test_bad_altitudes(text, message):
    with pytest.raises(InputError, match=message):
        altitudes_in(text, planned([]).instance)


def test_instances_that_cannot_be_flown():
    by_table = {
        "distances": [[0, 1], [1, 0]],
        "vehicles": [{"id": "a", "depot": {**at(0, 0), "node": 0}, "speed": 36}],
        "targets": [{"id": "t", **at(0, 9), "node": 1}],
    }
    for instance, message in (
        (mdtsp.generate(3), "needs latitudes and longitudes"),
        (Instance.from_dict(by_table), "by a table of distances"),
        (planned([], speed=1).instance, "1 km/h is no speed to fly at"),
    ):
        with pytest.raises(InputError, match=message):
            altitudes_in("60", instance)
