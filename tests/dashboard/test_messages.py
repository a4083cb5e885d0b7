"""The page rewords messages by their phrases, so these come from the real solvers and readers."""

import json
import re

import pytest

import mdtsp
from mdtsp.dashboard.editing import airspace
from mdtsp.dashboard.wording.messages import from_reader, from_solver
from tests.dashboard.editing import Page

WHERE = "under “Batteries and shifts” on the Instance page"


def limited(name="A", **limits):
    """Either target takes 20 alone, and both take 40."""
    targets = [{"id": "east", "x": 10, "y": 0}, {"id": "west", "x": -10, "y": 0}]
    vehicles = [{"id": name, "depot": {"x": 0, "y": 0}, **limits}]
    return mdtsp.Instance.from_dict({"vehicles": vehicles, "targets": targets})


@pytest.mark.parametrize(
    ("limits", "shown"),
    [
        ({"endurance": 15}, f"its endurance of 15. Raise “Endurance” {WHERE}, add"),
        ({"max_time": 15}, f"its longest shift is 15. Raise “Longest shift” {WHERE}, add"),
        ({"max_time": 30}, "for one day of several, give it as “Endurance” instead"),
        ({"max_targets": 1}, f"Raise “Most targets” {WHERE}, add"),
        ({"endurance": 5, "end": {"x": 9, "y": 0}}, f"Raise “Endurance” {WHERE}, or move"),
    ],
)
def test_why_there_is_no_plan_names_the_column_to_change(limits, shown):
    worded = from_solver(mdtsp.solve(limited(**limits)).message)
    assert shown in worded
    assert "_" not in worded


@pytest.mark.parametrize("name", ["max_time", "Raise the limit"])
def test_names_are_kept_and_not_taken_for_fields(name):
    worded = from_solver(mdtsp.solve(limited(name, endurance=15)).message)
    assert f'Vehicle "{name}"' in worded
    assert "Longest shift" not in worded


@pytest.mark.parametrize(
    ("field", "has", "column"),
    [
        ("max_time", "a longest shift", "Longest shift"),
        ("endurance", "an endurance", "Endurance"),
        ("start_time", "a later start", "Starts after"),
        ("max_targets", "a limit on targets", "Most targets"),
    ],
)
def test_a_methods_refusal_names_the_column_to_clear(field, has, column):
    with pytest.raises(mdtsp.InputError) as raised:
        mdtsp.solve(limited(**{field: 50}), method="three-stage")
    assert re.match(
        f'Vehicle "A" has {has}, .*clear “{column}” {WHERE}', from_solver(str(raised.value))
    )


@pytest.mark.parametrize(
    ("message", "shown"),
    [
        ("No plan within max_time was found.", "No plan within the longest shifts was found."),
        ("distances: three-stage moves depots.", "three-stage moves depots."),
        (None, ""),
    ],
)
def test_other_fields_are_put_in_words(message, shown):
    assert from_solver(message) == shown


def test_advice_that_has_no_control_is_left_out():
    page = Page(file="name,x,y\nA,5000,5000\nB,6000,7000\n")
    zone = {"type": "Polygon", "coordinates": [[[7, 43], [7.1, 43], [7, 43.1], [7, 43]]]}
    with pytest.raises(mdtsp.InputError, match="--coordinates planar") as raised:
        airspace.set_zones(page.editor.tables, "direct", "zone.json", json.dumps(zone).encode())
    worded = from_reader(str(raised.value))
    assert "“Coordinate system" in worded
    assert "planar" not in worded
