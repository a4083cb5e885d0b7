"""Distance matrices, as tables and as routing services give them."""

import pytest

from tests.formats.fault_files import fault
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
        (",A,B,C\nA,0,1,2\nB,3,0,4\nC,5", ("row 4", "ends after 1 of 3")),
        (",A,B\nA,0,far\nB,3,0", ("row 2, column 3", '"far"')),
        (",A,B\nA,0,1\nB,-3,0", ("row 3, column 2", "negative")),
        (";A;B\nA;0;1.200\nB;950;0", ("--decimal",)),
        ("from,to,km\nA,B,1\nA,C,2", ('from "B" to "C"',)),
        ("from,to,km\nA,B,1\nA,B,2", ("row 2", "another distance")),
        ('{"durations": [[0, "far"], [1, 0]]}', ("durations[0][1]",)),
    ],
)
def test_faults_are_located(content, phrases):
    assert_refused(content, *phrases)


FOUR = [[0, 23, 9, 14], [23, 0, 19, 6], [9, 19, 0, 11], [14, 6, 11, 0]]
CODES = ["7410", "7220", "7305", "7150"]
TOWNS = ["Ayr", "Bath", "Cork", "Derby"]
COUNT = ["0", "1", "2", "3"]


def labelled(tops, sides, diagonal="0", corner=""):
    """FOUR under these rows of labels, and beside these columns of them."""
    rows = [[corner] * len(sides) + top for top in tops]
    for n, row in enumerate(FOUR):
        rows.append([side[n] for side in sides] + [str(cell or diagonal) for cell in row])
    return "\n".join(map(",".join, rows))


@pytest.mark.parametrize(
    ("name", "second"),
    [
        ("repeated_numeric_label.csv", "7220"),
        ("numeric_labels_blank_diagonal.csv", "7220"),
        ("two_label_rows.xlsx", "7220"),
    ],
)
def test_numbers_on_the_edges_are_labels(name, second):
    content = fault(f"matrices/{name}")
    assert (len(distances(content)), distances(content)[0][1], names(content)[0]) == (4, 23, second)


@pytest.mark.parametrize("diagonal", ["0", "", "-"])
@pytest.mark.parametrize(
    ("tops", "sides", "expected"),
    [
        ([CODES], [CODES], CODES),
        ([["101", "102", "103", "104"]],) * 2 + (["101", "102", "103", "104"],),
        ([["07", "19", "12", "15"]],) * 2 + (["07", "19", "12", "15"],),
        ([["12", "5", "31", "8"]],) * 2 + (["12", "5", "31", "8"],),
        ([["7410.0", "7412.0", "7415.0", "7411.0"]],) * 2 + (["", "7412.0", "7415.0", "7411.0"],),
        ([CODES, COUNT], [CODES, COUNT], CODES),
        ([COUNT, TOWNS], [COUNT, TOWNS], TOWNS),
        ([TOWNS, CODES], [TOWNS, CODES], TOWNS),
        ([TOWNS], [COUNT, TOWNS], TOWNS),
        ([TOWNS], [TOWNS, CODES], TOWNS),
        ([TOWNS, CODES], [TOWNS], TOWNS),
        ([TOWNS], [], TOWNS),
        ([], [TOWNS], TOWNS),
        ([list("vwxy")], [], list("vwxy")),
        ([list("NESW")], [], list("NESW")),
        ([["Lat", "Long", "Ayr", "Bath"]], [], ["Lat", "Long", "Ayr", "Bath"]),
        ([], [], ["1", "2", "3", "4"]),
    ],
)
def test_labels_in_any_arrangement(tops, sides, expected, diagonal):
    content = labelled(tops, sides, diagonal)
    assert (distances(content), names(content)) == (FOUR, expected[1:])


def test_edges_that_could_be_either_get_a_warning():
    assert "for distances" in warnings(labelled([], [], diagonal=""))
    assert "for the places' names" in warnings(labelled([CODES], [CODES], corner="0"))
    assert distances(labelled([CODES], [CODES], corner="0")) == FOUR
    assert "Took the first row" not in warnings(labelled([CODES], [CODES], "", corner="id"))
    assert "Took the first row" not in warnings(labelled([], []))


def test_places_called_x_and_y():
    content = fault("matrices/letters_x_y.csv")
    assert (distances(content)[0], names(content)) == ([0, 12, 30, 25], ["w", "x", "y"])
    assert "--format table" in warnings(content)
    for table in (content, "id,x,y\n0,1,2\n1,0,3\n2,3,0", "x,y\n0,5\n5,0"):
        options = {"format": "table"} if table is content else {}
        assert reading(table, **options).instance.distances is None


def test_zeros_that_may_mean_no_way_get_a_warning():
    assert "Most entries of the matrix are 0 (16 of 30)" in warnings(fault("matrices/zeros.csv"))
    assert "Many entries" in warnings(labelled([], []).replace("23", "0"))
    same_spot, open_routes = (
        fault("matrices/repeated_numeric_label.csv"),
        "[[0,7,8],[0,0,9],[0,9,0]]",
    )
    assert "entries" not in warnings(same_spot) + warnings(open_routes)


def test_one_missing_trip_is_counted_as_one():
    assert "for 1 missing trip." in warnings("from,to,km\nA,B,1")


def test_a_clock_time_beside_durations_is_converted_to_seconds():
    read = reading(fault("matrices/seconds.json"), fleet=fault("matrices/seconds_fleet.csv"))
    assert [vehicle.max_time for vehicle in read.instance.vehicles] == [8 * 3600] * 2
    assert "no unit" not in " ".join(read.warnings)
