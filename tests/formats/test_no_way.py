"""Legs that do not exist, as each kind of matrix writes them."""

import json
import sys
from math import inf

import pytest

import mdtsp
from mdtsp.formats.contents import Notes
from mdtsp.formats.fleet.matrix_file import read_tables
from tests.formats.fault_files import fault
from tests.formats.helpers import assert_refused, reading, warnings, workbook

FOUR = [[0, 5, inf, 7], [inf, 0, 3, 4], [2, 6, 0, inf], [8, 9, 1, 0]]
WORDS = ["inf", "Infinity", "∞", "null", "NA", "NaN", "1e30", str(2**63 - 1), "9" * 400]


def distances(content, **options):
    return reading(content, **options).instance.distances.tolist()


def written(no_way):
    return [[no_way if cell == inf else cell for cell in row] for row in FOUR]


def text(rows, separator=","):
    return "\n".join(separator.join(map(str, row)) for row in rows)


def labelled(rows):
    return [["", *"ABCD"], *([name, *row] for name, row in zip("ABCD", rows, strict=True))]


def tsplib(rows):
    head = "DIMENSION: 4\nEDGE_WEIGHT_FORMAT: FULL_MATRIX\nEDGE_WEIGHT_SECTION\n"
    return head + text(rows, " ") + "\nEOF"


def trips(rows):
    pairs = [("ABCD"[a], "ABCD"[b], rows[a][b]) for a in range(4) for b in range(4)]
    return text([("from", "to", "cost"), *pairs])


@pytest.mark.parametrize("word", [*WORDS, "", "-", "1,8E+308", "9.223.372.036.854.775.807"])
def test_in_tables(word):
    rows = written(word)
    assert distances(text(rows, ";")) == FOUR
    assert distances(text(labelled(rows), ";"), decimal=",") == FOUR
    assert distances(trips(written(f'"{word}"'))) == FOUR


@pytest.mark.parametrize("word", WORDS)
def test_in_tsplib(word):
    assert distances(tsplib(written(word))) == FOUR
    assert_refused(tsplib(written(word)).replace("8 9 1", "8 -9 1"), "line 7", '"-9"')


@pytest.mark.parametrize("cell", [None, "inf", 1e300])
def test_in_workbooks(cell):
    assert distances(workbook(S=labelled(written(cell)))) == FOUR


@pytest.mark.parametrize(
    "cell", [None, "", "Infinity", inf, float("nan"), sys.float_info.max, 2**63 - 1, 10**400]
)
def test_in_json(cell):
    rows = written(cell)
    vroom = {"jobs": [{"id": 1, "location_index": 1}], "vehicles": [{"start_index": 0}]}
    for document in (rows, {"distances": rows}, {"durations": rows}, vroom | {"matrix": rows}):
        assert distances(json.dumps(document)) == FOUR


def test_infinity_may_stand_on_the_diagonal():
    rows = [[cell or "∞" for cell in row] for row in FOUR]
    assert distances(text(rows)) == distances(text(labelled(rows))) == FOUR


def test_empty_cells_are_pointed_out_as_they_may_be_slips():
    assert "3 empty cells to mean no way, as in row 2, column 4" in warnings(
        text(labelled(written("")))
    )
    assert "no way" not in warnings(text(labelled(FOUR)))
    assert "no way on 3 legs" in reading(text(labelled(FOUR))).understood


def test_a_file_that_was_cut_short_is_not_taken_for_no_way():
    assert_refused(text(labelled(FOUR))[:-4], "row 5", "ends after 2 of 4")
    assert_refused("from,to,km\nA,B,1\nB,A", "row 3", "ends before")
    assert_refused(json.dumps([*written(None)[:3], [8, 9]]), "row 4", "ends after 2 of 4")


def test_only_an_empty_triangle_mirrors_the_other():
    assert distances(",A,B,C\nA,0,1,\nB,,0,2\nC,,,0") == [[0, 1, inf], [1, 0, 2], [inf, 2, 0]]
    assert distances(",A,B\nA,0,1\nB,inf,0") == [[0, 1], [inf, 0]]
    assert distances('{"durations": [[0, 1], [null, 0]]}') == [[0, 1], [inf, 0]]


@pytest.mark.parametrize("form", [text, tsplib, trips, json.dumps])
def test_zeros_mean_no_way_when_asked(form):
    content = form(written(0))
    assert distances(content, zero_is_no_way=True) == FOUR
    assert "--zero-is-no-way" not in warnings(content, zero_is_no_way=True)
    assert distances(content) == written(0)
    assert "--zero-is-no-way" in warnings(content)


def test_the_flag_says_when_it_finds_no_matrix():
    assert "was not used" in warnings("x,y\n1,2\n3,4", zero_is_no_way=True)


@pytest.mark.parametrize(
    ("name", "options", "makespan"),
    [
        ("one_null.json", {"vehicles": 2}, 1780),
        ("largest_integer.json", {"vehicles": 2}, 1950),
        ("trip_with_no_cost.csv", {}, 105),
        ("zeros.csv", {"zero_is_no_way": True}, 21 + 17 + 22 + 20 + 18 + 19),
        ("seconds.json", {"fleet": fault("matrices/seconds_fleet.csv")}, 1780),
    ],
)
def test_plans_keep_off_such_legs(name, options, makespan):
    result = mdtsp.solve(reading(fault(f"matrices/{name}"), **options).instance)
    assert (result.makespan, result.status, result.warnings) == (makespan, "optimal", ())


def test_a_place_that_nobody_can_reach_is_named():
    result = mdtsp.solve(reading(fault("matrices/null_island.json"), vehicles=2).instance)
    assert result.status == "infeasible"
    assert '"4"' in result.warnings[0]


@pytest.mark.parametrize(
    ("corner", "has_times", "units"),
    [
        ("", False, (None, None)),
        ("km", False, (None, "km")),
        ("m", False, (None, "m")),
        ("minutes", True, ("min", None)),
        ("Travel time (s)", True, ("s", None)),
        ("duration", True, (None, None)),
    ],
)
def test_a_vehicles_own_matrix_says_what_it_measures_in_its_corner(corner, has_times, units):
    tables = read_tables((corner + text(labelled(FOUR))).encode(), Notes())
    assert (tables.durations if has_times else tables.distances).tolist() == FOUR
    assert (tables.time_unit, tables.distance_unit) == units
    assert ([place["id"] for place in tables.places], tables.is_labelled) == ([*"ABCD"], True)


def test_a_vehicles_own_trips_give_times_and_distances():
    tables = read_tables(b"from,to,DIST_KM,DURATION_H\nA,B,80,2\nB,A,90,3", Notes())
    assert (tables.durations.tolist(), tables.time_unit) == ([[0, 2], [3, 0]], "h")
    assert (tables.distances.tolist(), tables.distance_unit) == ([[0, 80], [90, 0]], "km")
    with pytest.raises(mdtsp.InputError, match="not a matrix"):
        read_tables(b"x,y\n1,2\n3,4", Notes())
