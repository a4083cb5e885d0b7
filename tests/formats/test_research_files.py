"""TSPLIB, VRPLIB, Cordeau and the min-max benchmarks, on small files of our own."""

import math
import re

import pytest

from mdtsp.problem import Travel
from tests.formats.fault_files import fault
from tests.formats.helpers import assert_refused, names, reading, warnings

MULTI_DEPOT = "md 3 2 99.9\r\n1\t0\t0\t2\r\n2\t9\t9\t1\r\n\r\n1 1 2 7.5\r\n2 3 4\r\n3 5 6\r\n"
SINGLE_DEPOT = "tiny EUC_2D 3 2\n\n1 0 0\n2 2.5e+00 0\n3 4 4\nEOF\n"
CORDEAU = "2 2 2 2\n50 80\n0 80\n1 1 2 3 7 1 2 1 2\n2 4 5 0 9 1 2 1 2\n3 0 0 0 0 0 0\n4 9 9 0 0 0 0"
VRPLIB = """NAME: tiny
TYPE: MDVRPTW
DIMENSION: 4
VEHICLES: 3
CAPACITY: 9
VEHICLES_MAX_DURATION: 90
EDGE_WEIGHT_TYPE: EUC_2D
NODE_COORD_SECTION
1 0 0
2 9 9
3 1 2
4 3 4
SERVICE_TIME_SECTION
3 5
TIME_WINDOW_SECTION
3 0 10
DEPOT_SECTION
1
# a comment
2
-1
VEHICLES_DEPOT_SECTION
1 2
2 2
3 1
VEHICLES_ALLOWED_CLIENTS_SECTION
1 3 4
2 3
3 3
EOF"""


def with_points(rule, *points):
    rows = "".join(f"{n} {' '.join(map(str, p))}\n" for n, p in enumerate(points, 1))
    return f"DIMENSION: {len(points)}\nEDGE_WEIGHT_TYPE: {rule}\nNODE_COORD_SECTION\n{rows}EOF\n"


def with_weights(layout, weights, size=4):
    return (
        f"DIMENSION: {size}\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: {layout}\n"
        f"EDGE_WEIGHT_SECTION\n{weights}\nEOF\n"
    )


def first_leg(content, **options):
    return Travel(reading(content, **options).instance).legs(0, [0])[0]


@pytest.mark.parametrize(
    ("layout", "weights"),
    [
        ("LOWER_ROW", "1 2 3 4 5 6"),
        ("UPPER_COL", "1 2 3\n4 5 6"),
        ("UPPER_ROW", "1 2 4 3 5 6"),
        ("LOWER_COL", "1 2 4 3 5 6"),
        ("LOWER_DIAG_ROW", "0 1 0 2 3 0 4 5 6 0"),
        ("UPPER_DIAG_COL", "0 1 0 2 3 0 4 5 6 0"),
        ("UPPER_DIAG_ROW", "0 1 2 4 0 3 5 0 6 0"),
        ("LOWER_DIAG_COL", "0 1 2 4 0 3 5 0 6 0"),
        ("FULL_MATRIX", "9999 1 2 4 1 9999 3 5\n2 3 9999 6 4 5 6 9999"),
    ],
)
def test_every_layout_of_weights(layout, weights):
    """With nodes from 1, d(3,2) = 3 and d(4,1) = 4."""
    matrix = reading(with_weights(layout, weights)).instance.distances
    assert matrix.tolist() == [[0, 1, 2, 4], [1, 0, 3, 5], [2, 3, 0, 6], [4, 5, 6, 0]]


def test_a_full_matrix_runs_from_row_to_column():
    assert first_leg(with_weights("FULL_MATRIX", "0 1 7 0", size=2)) == 1


@pytest.mark.parametrize(
    ("rule", "point", "length"),
    [
        ("EUC_2D", (2.5, 0), 3),  # rounding half to even would give 2
        ("CEIL_2D", (2.1, 0), 3),
        ("ATT", (10, 0), 4),
        ("MAN_2D", (1.2, 1.3), 3),
        ("MAX_2D", (1, 4.5), 5),
        ("EUC_3D", (2, 3, 6), 7),
        # 0.50 is fifty minutes: 5/6 of 111.32 km is 92.8. Rounding it up to 1° would give 19.
        ("GEO", (0.50, 0), 93),
        ("GEO", (0, -0.50), 93),
    ],
)
def test_distance_rules(rule, point, length):
    assert first_leg(with_points(rule, [0] * len(point), point)) == length


def test_rounding_can_be_turned_off():
    assert first_leg(with_points("EUC_2D", (0, 0), (2.5, 0)), rounding="none") == 2.5


def test_odd_headers_and_no_eof_are_read_whole():
    content = (
        "NAME : odd\nTYPE : TSP (note)\nCOMMENT : a: b\nDIMENSION : 3\nEDGE_WEIGHT_TYPE : EUC_2D\n"
        "NODE_COORD_TYPE : TWOD_COORDS\nNODE_COORD_SECTION :\n 001 0 0\n3 5 6\n2 3 4"
    )
    assert names(content) == names(content.lower().replace("\n", "\r")) == ["2", "3"]
    assert "Left out" not in warnings(content)


def test_fixed_edges_are_reported():
    content = with_points("EUC_2D", (0, 0), (1, 1)).replace("EOF", "FIXED_EDGES_SECTION\n1 2\n-1")
    assert "fixed edges" in warnings(content)


def test_vrplib_depots_vehicles_and_allowed_clients():
    found = reading(VRPLIB)
    assert [(v.depot.x, v.max_time) for v in found.instance.vehicles] == [(9, 90), (9, 90), (0, 90)]
    assert [(t.id, *t[2:]) for t in found.instance.targets] == [("3", None, 5), ("4", ("v1",), 0)]
    assert "capacities, time windows" in found.warnings[0]


def test_multi_depot_ignores_the_fourth_number_of_a_target():
    instance = reading(MULTI_DEPOT).instance
    assert [vehicle.depot.x for vehicle in instance.vehicles] == [0, 0, 9]
    assert instance.targets[0].to_dict() == {"id": "1", "x": 1, "y": 2}


@pytest.mark.parametrize("count", ["3", "2"])
def test_single_depot_is_unrounded_and_its_count_may_leave_the_depot_out(count):
    content = SINGLE_DEPOT.replace("2D 3", f"2D {count}")
    assert (names(content), first_leg(content)) == (["2", "3"], 2.5)
    assert len(reading(content).instance.vehicles) == 2


def test_cordeau_has_its_depots_last():
    instance = reading(CORDEAU).instance
    assert [(v.depot.x, v.max_time) for v in instance.vehicles] == [(0, 50)] * 2 + [(9, None)] * 2
    assert [target.service_time for target in instance.targets] == [3, 0]
    assert first_leg(CORDEAU) == pytest.approx(math.sqrt(5))


@pytest.mark.parametrize(
    ("content", "phrases"),
    [
        (with_weights("LOWER_ROW", "1 2 3 4 5"), ("line 4", "6 weights", "are 5")),
        (with_weights("LOWER_ROW", "1 2 3\n4 5,5 6"), ("line 6", '"5,5"')),
        (with_weights("LOWER_ROW", "1 2 3\n4 -5 6"), ("line 6", '"-5"')),
        (with_points("XRAY1", (0, 0)), ("line 2", "XRAY1")),
        (with_points("EUC_2D", (0, 0), (1, "nan")), ("line 5", '"nan"')),
        (VRPLIB.replace("4 3 4\n", ""), ("DIMENSION is 4", "3 nodes")),
        (VRPLIB.replace("4 3 4\n", "3 3 4\n"), ("line 12", "twice")),
        (VRPLIB.replace("1 3 4", "1 3"), ("no vehicle may visit node 4",)),
        (VRPLIB.replace("MDVRPTW", "SOP"), ("precedences",)),
        (MULTI_DEPOT.replace("3 5 6\r\n", ""), ("promises 5", "4 follow")),
        (SINGLE_DEPOT.replace("2D 3", "2D 9"), ("promises 9",)),
        ("1" + CORDEAU[1:], ("type 1",)),
    ],
    ids=range(12),
)
def test_faults_are_located(content, phrases):
    assert_refused(content, *phrases)


def test_single_depot_files_take_tsplibs_other_rules():
    """From (0, 0) to (30, 40), ATT is the root of 250, rounded up."""
    content = fault("research/att_single_depot.txt").decode()
    for rule, length in (("ATT", 16), ("CEIL_2D", 50), ("MAN_2D", 70)):
        assert first_leg(content.replace("ATT", rule)) == length
        assert len(reading(content.replace("ATT", rule)).instance.vehicles) == 2


def test_floor_rounds_down():
    content = fault("research/floor_2d.vrp")
    assert first_leg(content) == 18
    assert first_leg(content, rounding="none") == pytest.approx(math.hypot(5, 18))
    assert first_leg(with_points("FLOOR_3D", (0, 0, 0), (1, 1, 1))) == 1


def test_a_depot_that_is_no_node_is_refused():
    assert_refused(fault("research/depot_numbered_0.vrp"), "line 11", "no node 1")


SOLOMON = fault("research/solomon.txt").decode()


@pytest.mark.parametrize(
    "content",
    [
        SOLOMON,
        fault("research/solomon_vehicles.txt"),
        re.sub(" {2,}", "\t", SOLOMON).replace("\n", "\r\n"),
        re.sub(r"VEHICLE\nNUMBER.*\n.*", "VEHICLE NUMBER 3\nCAPACITY 100", SOLOMON),
        SOLOMON + "999 0.00 0.00 0.00 0.00 0.00 0.00\n",
    ],
    ids=range(5),
)
def test_solomon(content):
    instance = reading(content).instance
    assert [(vehicle.depot.x, vehicle.depot.y) for vehicle in instance.vehicles] == [(10, 20)] * 3
    assert [(t.position.x, t.service_time) for t in instance.targets] == [
        (x, 30) for x in (15, 25, 32)
    ]
    assert "capacities, demands, time windows" in warnings(content)
