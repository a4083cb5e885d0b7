"""Fleets, from flags, roles, fleet files and sheets; and workbooks."""

import json
from datetime import date, time, timedelta

import openpyxl
import pytest

import mdtsp
from mdtsp.formats.tables.kinds.saved_instance import TEMPLATE
from tests.formats.helpers import (
    assert_refused,
    names,
    on_globe,
    points,
    reading,
    saved,
    unzipped,
    warnings,
    workbook,
    zipped,
)

PLACES = "name,x,y\nA,1,0\nB,2,0\nC,3,0\nD,4,0\n"
ROWS = [("name", "x", "y"), ("A", 1, 0), ("B", 2, 0), ("C", 3, 0)]


def fleet(content, **options):
    vehicles = reading(content, **options).instance.vehicles
    return [(vehicle.id, vehicle.depot.x, vehicle.speed) for vehicle in vehicles]


def test_the_first_place_is_the_depot_and_a_warning_says_so(tmp_path):
    (tmp_path / "round.csv").write_text(PLACES)
    with pytest.warns(UserWarning, match='first place, "A", is the depot'):
        instance = mdtsp.read(tmp_path / "round.csv", vehicles=2)
    assert (instance.name, len(instance.targets), len(instance.vehicles)) == ("round", 3, 2)


def test_vehicles_are_dealt_to_the_depots_in_turn():
    options = {"depot": ["C", "b"], "speeds": "1,2,3"}
    assert fleet(PLACES, **options) == [("v1", 3, 1), ("v2", 2, 2), ("v3", 3, 3)]
    assert names(PLACES, **options) == ["A", "D"]
    assert fleet(PLACES, depot="D", vehicles=2, speeds=5) == [("v1", 4, 5), ("v2", 4, 5)]


@pytest.mark.parametrize(
    ("options", "phrase"),
    [
        ({"depot": "Z"}, 'no place is named "Z"'),
        ({"depot": ["A", "B"], "vehicles": 1}, "2 depots were named for 1 vehicle"),
        ({"vehicles": 3, "speeds": [1, 2]}, "2 were given for 3 vehicles"),
        ({"vehicles": 1001}, "1,000"),
        ({"speeds": "1,0"}, "above 0"),
        ({"speeds": "fast"}, "cannot read"),
        ({"vehicle": 2}, 'Did you mean "vehicles"'),
        ({"fleet": b"name,speed\nV,1", "vehicles": 2}, "either"),
        ({"fleet": b"name,speed\nV,0"}, 'fleet file, row 2, column "speed"'),
        ({"fleet": b"name,lat,lon\nV,1,1"}, "another kind of coordinate"),
        ({"fleet": "missing.csv"}, "missing.csv: cannot read it"),
        ({"encoding": "klingon"}, "no encoding"),
    ],
)
def test_wrong_options_are_explained(options, phrase):
    assert_refused(PLACES, phrase, **options)


def test_the_template_reads_without_a_warning():
    found = reading(TEMPLATE)
    speeds = {vehicle.id: vehicle.speed for vehicle in found.instance.vehicles}
    assert speeds == {"Van 1": 30, "Van 2": 30, "Bike": 15}
    assert found.instance.targets[1][2:] == (("Van 1", "Van 2"), 20)
    assert not found.warnings


def test_a_depot_row_may_count_its_vehicles_and_a_target_may_name_the_depot():
    content = "name,type,x,y,vehicles\nN,Depot,1,0,2\nS,depot,2,0,\nT,Shop,3,0,N\nU,Shop,4,0,s"
    assert fleet(content) == [("N 1", 1, 1), ("N 2", 1, 1), ("S", 2, 1)]
    assert [t.vehicles for t in reading(content).instance.targets] == [("N 1", "N 2"), ("S",)]


def test_a_misspelt_role_or_vehicle_is_refused():
    assert_refused("role,x,y\ntarget,0,0\ndepto,1,1", "row 3", '"depto"')
    assert_refused("name,role,x,y,vehicles\nVan,depot,0,0,\nT,,1,1,Vann", 'mean "Van"')


def test_vehicles_that_only_the_targets_name():
    content = "name,x,y,vehicle\nA,1,0,\nB,2,0,Kim\nC,3,0,Ali"
    assert fleet(content, speeds=[1, 2]) == [("Ali", 1, 1), ("Kim", 1, 2)]


@pytest.mark.parametrize(
    "file",
    [
        b"vehicle;depot;speed\nVan;B;1,5\nBike;C;2",
        b"id,x,y,speed\nVan,2,0,1.5\nBike,3,0,2",
        workbook(Any=[("Name", "Base", "Speed"), ("Van", "B", 1.5), ("Bike", "C", 2)]),
        json.dumps(
            [
                {"id": "Van", "depot": "B", "speed": 1.5},
                {"id": "Bike", "depot": {"x": 3, "y": 0}, "speed": 2},
            ]
        ).encode(),
    ],
    ids=["names", "coordinates", "xlsx", "json"],
)
def test_fleet_files(file):
    assert fleet(PLACES, fleet=file) == [("Van", 2, 1.5), ("Bike", 3, 2)]


def test_numbers_under_vehicles_say_how_many():
    file = b"depot,vehicles,speed\nB,2,5\nC,1,6"
    assert fleet(PLACES, fleet=file) == [("v1", 2, 5), ("v2", 2, 5), ("v3", 3, 6)]


def test_a_fleet_file_gives_counts_limits_and_ends():
    file = b"name,count,max time,end,colour\nVan,2,50,open,red\nBike,,,D,"
    found = reading(PLACES, fleet=file, depot="B")
    assert [(v.id, v.max_time, v.end) for v in found.instance.vehicles] == [
        ("Van 1", 50, "open"),
        ("Van 2", 50, "open"),
        ("Bike", None, (4, 0, None, None, None)),
    ]
    assert [target.id for target in found.instance.targets] == ["A", "C"]
    assert '"colour"' in found.warnings[0]


def test_flags_change_or_replace_the_fleet_of_an_instance_file():
    content = json.dumps(mdtsp.generate(3).to_dict())
    assert [speed for _, _, speed in fleet(content, speeds=7)] == [7, 7, 7]
    assert len(fleet(content, vehicles=5)) == 5
    assert "was replaced" in warnings(content, vehicles=5)


def test_a_workbook_with_notes_places_and_a_fleet():
    content = workbook(
        Notes=[("Read me",)],
        Fleet=[("name", "depot", "speed"), ("Van", "B", 2.5)],
        Sites=[("Our sites",), (), *ROWS],
        Later=[*ROWS, ("Z", 9, 9)],
    )
    assert fleet(content) == [("Van", 2, 2.5)]
    assert names(content) == ["A", "C"]
    assert 'Sheets not read: "Notes", "Later"' in warnings(content)
    assert names(content, sheet="later") == ["A", "C", "Z"]
    assert_refused(content, 'no sheet "Nope"', sheet="Nope")


def test_a_sheet_of_depots():
    content = workbook(Depots=[ROWS[0], ("Yard", 9, 9)], Customers=ROWS)
    assert (fleet(content), names(content)) == ([("v1", 9, 1)], ["A", "B", "C"])


def test_cells_are_read_as_the_spreadsheet_shows_them():
    book = openpyxl.Workbook()
    for row in [("id", "lat", "lon"), (1, 52.125, "13,5"), (7, "52,25", 13.375)]:
        book.active.append(row)
    book.active["A3"].number_format = "000"
    assert points(saved(book)) == on_globe((52.125, 13.5), (52.25, 13.375))
    assert names(saved(book)) == ["007"]


def test_times_dates_and_formulas_in_cells():
    rows = [("name", "lat", "lon", "service time"), ("D", 1, 1, None)]
    rows += [("=SUM(A1)", 2, 2, time(0, 5, 30)), (date(2024, 2, 1), 3, 3, timedelta(hours=25))]
    targets = reading(workbook(S=rows)).instance.targets
    assert [(t.id, t.service_time) for t in targets] == [("=SUM(A1)", 5.5), ("2024-02-01", 1500)]


def test_shared_and_formatted_text_as_excel_writes_it():
    members = unzipped(workbook(S=[("name", "x", "y"), ("D", 1, 1), (123, 2, 2)]))
    sheet, links = "xl/worksheets/sheet1.xml", "xl/_rels/workbook.xml.rels"
    members[sheet] = members[sheet].replace(b't="n"><v>123<', b't="s"><v>1<')
    link = b'<Relationship Id="s" Type="x/sharedStrings" Target="texts.xml"/></Relationships>'
    members[links] = members[links].replace(b"</Relationships>", link)
    members["xl/texts.xml"] = (
        "<x:sst xmlns:x='x'><x:si><x:t/></x:si>"
        "<x:si><x:r><x:t xml:space='preserve'>Old </x:t></x:r>"
        "<x:r><x:t>mill_x0021_</x:t></x:r><x:rPh><x:t>hint</x:t></x:rPh></x:si></x:sst>"
    )
    assert names(zipped(members)) == ["Old mill!"]


def test_a_bad_cell_names_its_sheet_row_and_column():
    assert_refused(workbook(S=[(), *ROWS, ("D", "?", 1)]), 'sheet "S", row 6 ("D"), column "x"')


def test_a_row_of_totals_is_no_vehicle_and_a_missing_speed_is_pointed_out():
    file = b"name,count,speed\nVan,1,5\nBike,1,\nTotal,2,5"
    assert fleet(PLACES, fleet=file) == [("Van", 1, 5), ("Bike", 1, 1)]
    assert "row 4 out of the fleet" in warnings(PLACES, fleet=file)
    assert 'No speed was given for "Bike"' in warnings(PLACES, fleet=file)
