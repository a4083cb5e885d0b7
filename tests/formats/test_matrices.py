"""Distance matrices, as tables and as routing services give them."""

import json

import pytest

from tests.formats.helpers import assert_refused, names, reading, warnings, workbook

ONE_WAY = [[0, 1.5, 2], [3, 0, 4], [5, 6, 0]]
BOTH_WAYS = [[0, 7, 8], [7, 0, 9], [8, 9, 0]]


def distances(content, **options):
    return reading(content, **options).instance.distances.tolist()


@pytest.mark.parametrize(
    "content",
    [
        ",A,B,C\nA,0,1.5,2\nB,3,0,4\nC,5,6,0",
        "Road distances\n\nkm;A;B;C\nA;-;1,5;2\nB;3;-;4\nC;5;6;-",
        "from,C,A,B\nA,2,0,1.5\nB,4,3,0\nC,0,5,6",
        '"A" "B" "C"\n"A" 0 1.5 2\n"B" 3 0 4\n"C" 5 6 0',
        "A,B,C\n0,1.5,2\n3,0,4\n5,6,0",
        "A,0,1.5,2\nB,3,0,4\nC,5,6,0",
        "FROM_ID,TO_ID,DURATION_H,DIST_KM\nA,A,,\nA,B,9,1.5\nA,C,9,2\nB,A,9,3\nB,C,9,4\nC,A,9,5\nC,B,9,6",
        workbook(S=[(None, *"ABC"), *((n, *row) for n, row in zip("ABC", ONE_WAY, strict=True))]),
    ],
    ids=range(8),
)
def test_named_matrices_run_from_row_to_column(content):
    assert distances(content) == ONE_WAY
    assert names(content) == ["B", "C"]


@pytest.mark.parametrize(
    "content",
    [
        "0 7 8\n7 0 9\n8 9 0",
        ",7,8\n7,,9\n8,9,",
        ",0,1,2\n0,0,7,8\n1,7,0,9\n2,8,9,0",
        "0,1,2\n0,7,8\n7,0,9\n8,9,0",
        "id,10,20,30\n10,0,7,8\n20,7,0,9\n30,8,9,0",
        ",x,y,z\nx,0,7,8\ny,,0,9\nz,,,0",
        ",A,B,C\nA,0\nB,7,0\nC,8,9,0",
        "origin,destination,distance\nA,B,7\nA,C,8\nB,C,9",
        "[[0, 7, 8], [7, 0, 9], [8, 9, 0]]",
    ],
)
def test_numbers_as_names_no_names_and_triangles(content):
    assert distances(content) == BOTH_WAYS


@pytest.mark.parametrize(
    ("content", "phrases"),
    [
        (",A,B,C\nA,0,1,2\nB,3,0,4", ("3 columns but 2 rows",)),
        (",A,B,C\nA,0,1,\nB,3,0,4\nC,5,6,0", ("row 2, column 4", "missing")),
        (",A,B\nA,0,inf\nB,3,0", ("row 2, column 3", '"inf"')),
        (",A,B\nA,0,1\nB,-3,0", ("row 3, column 2", "negative")),
        (";A;B\nA;0;1.200\nB;950;0", ("--decimal",)),
        ("from,to,km\nA,B,1\nA,C,2", ('from "B" to "C"',)),
        ("from,to,km\nA,B,1\nA,B,2", ("row 2", "another distance")),
        ('{"durations": [[0, null], [1, 0]]}', ("durations[0][1]",)),
    ],
)
def test_faults_are_located(content, phrases):
    assert_refused(content, *phrases)


def test_the_answer_of_a_table_service():
    waypoints = [{"location": [13 + n, 52]} for n in range(3)]
    content = json.dumps({"distances": ONE_WAY, "durations": BOTH_WAYS, "sources": waypoints})
    assert distances(content) == ONE_WAY
    assert "--column distance=durations" in warnings(content)
    assert distances(content, column="distance=durations") == BOTH_WAYS
    assert reading(content).instance.targets[0].position.to_dict() == {
        "lat": 52,
        "lon": 14,
        "node": 1,
    }
