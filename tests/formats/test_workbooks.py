"""Workbooks in xlsx, xls and ods. The xls files were written with xlwt."""

import re
import struct
from datetime import time
from pathlib import Path

import openpyxl
import pytest

from mdtsp.formats.tables.sources.workbook import scan
from tests.formats.fault_files import fault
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

SHEET = "xl/worksheets/sheet1.xml"
ROWS = [("name", "lat", "lon", "service time"), ("Yard", 52.5, 13.4), ("Mill", 52.6, 13.4, 77)]
OPEN_AND_SAVE = ("never calculated", "Open the workbook", "save it")


def service_times(content):
    return [target.service_time for target in reading(content).instance.targets]


def with_cell(xml, rows=ROWS):
    """An xlsx file with this in place of the number 77."""
    members = unzipped(workbook(S=rows))
    sheet = members[SHEET].decode().replace('t="n"><v>77</v>', xml)
    return zipped(members | {SHEET: sheet})


def book_of(rows):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    return book


def xls(name):
    return (Path(__file__).with_name("workbooks") / f"{name}.xls").read_bytes()


def ods_cell(value):
    if isinstance(value, str) and value.startswith("<"):
        return value
    kind = '"string"' if isinstance(value, str) else f'"float" office:value="{value}"'
    return f"<table:table-cell office:value-type={kind}><text:p>{value}</text:p></table:table-cell>"


def ods(*rows, after=""):
    """With the empty million rows and thousand columns that LibreOffice adds."""
    empty = '<table:table-cell table:number-columns-repeated="1020"/>'
    body = "".join(
        f"<table:table-row>{''.join(map(ods_cell, row))}{empty}</table:table-row>" for row in rows
    )
    rest = f'<table:table-row table:number-rows-repeated="1048000">{empty}</table:table-row>'
    table = f'<table:table table:name="S">{body}{after}{rest}</table:table>'
    content = f"<office:document-content>{table}</office:document-content>"
    kind = "application/vnd.oasis.opendocument.spreadsheet"
    return zipped({"mimetype": kind, "content.xml": content})


def ods_with_cell(attributes, text=""):
    cell = f"<table:table-cell {attributes}><text:p>{text}</text:p></table:table-cell>"
    return ods(*ROWS[:2], (*ROWS[2][:3], cell), ("Lock", 52.7, 13.4, "<table:covered-table-cell/>"))


def test_xls_with_a_merged_time_a_hidden_sheet_and_a_fleet():
    found = reading(xls("sites"))
    assert [(t.id, t.position.lat, t.service_time) for t in found.instance.targets] == [
        ("Mühle", 52.6, 10),
        ("Lock", 52.7, 10),
    ]
    assert [(v.id, v.depot.lat, v.speed) for v in found.instance.vehicles] == [("Van", 52.5, 40)]
    assert found.warnings == ('Hidden sheets were not read: "Old".',)


def test_ods_with_a_merged_duration():
    attributes = 'office:value-type="time" office:time-value="PT25H10M00S"'
    content = ods_with_cell(f'{attributes} table:number-rows-spanned="2"')
    assert points(content) == on_globe((52.5, 13.4), (52.6, 13.4), (52.7, 13.4))
    assert service_times(content) == [1510, 1510]


def test_ods_keeps_leading_zeros():
    cell = ods_cell(7).replace(">7<", ">007<")
    assert names(ods(*ROWS[:2], (cell, 1, 2))) == ["007"]


def test_a_fleet_file_may_be_any_workbook():
    for fleet in (xls("sites"), ods(("name", "depot", "speed"), ("Van", "Yard", 40))):
        (vehicle,) = reading(workbook(S=ROWS), fleet=fleet).instance.vehicles
        assert (vehicle.id, vehicle.speed) == ("Van", 40)


@pytest.mark.parametrize(
    ("content", "cell"),
    [
        (fault("workbooks/uncalculated_formulas.xlsx"), "E3"),
        (with_cell("><f>2*5</f>"), "D3"),
        (with_cell('><f t="shared" si="0"/><v/>'), "D3"),
        (workbook(S=[ROWS[0], ("A", "=1+1", "=2+2"), ("B", "=1+2", "=2+3")]), "B2"),
        (ods_with_cell('table:formula="of:=2*5"'), "D3"),
        (xls("formula"), "E4"),
    ],
    ids=range(6),
)
def test_a_formula_that_was_never_calculated_is_no_zero(content, cell):
    assert_refused(content, f"cell {cell}", *OPEN_AND_SAVE)


def test_calculated_formulas_are_read_and_unused_ones_do_not_stop_the_reading():
    assert service_times(with_cell("><f>2*5</f><v>10</v>")) == [10]
    assert service_times(with_cell('t="str"><f>""</f><v></v>')) == [0]
    members = unzipped(fault("workbooks/uncalculated_formulas.xlsx"))
    members["xl/workbook.xml"] = members["xl/workbook.xml"].replace(b'fullCalcOnLoad="1"', b"")
    assert service_times(zipped(members)) == [0, 0]
    content = workbook(S=[(*ROWS[0], "cost"), ROWS[1], (*ROWS[2], "=D3*2")])
    assert service_times(content) == [77]
    assert 'never calculated, in sheet "S", cell E3' in warnings(content)


@pytest.mark.parametrize(
    "content",
    [
        with_cell('t="e"><f>1/0</f><v>#DIV/0!</v>'),
        ods_with_cell('office:string-value="" calcext:value-type="error"', "#DIV/0!"),
        xls("error"),
    ],
    ids=["xlsx", "ods", "xls"],
)
def test_an_error_is_no_empty_cell(content):
    assert_refused(content, '"#DIV/0!"', "service time")


def test_a_merged_cell_holds_for_each_of_its_rows():
    targets = reading(fault("workbooks/merged_cells.xlsx")).instance.targets
    assert [(target.vehicles, target.service_time) for target in targets] == [(("A",), 10)] * 2


def test_merged_titles_and_places_that_take_two_rows_add_no_places():
    book = book_of([("Our sites",), ROWS[0], (), ROWS[1], (), ROWS[2], ()])
    book.active.merge_cells("A1:D1")
    for row in (2, 4, 6):
        for letter in "ABCD":
            book.active.merge_cells(f"{letter}{row}:{letter}{row + 1}")
    assert (names(saved(book)), service_times(saved(book))) == (["Mill"], [77])


@pytest.mark.parametrize(
    ("value", "layout", "minutes"),
    [
        (time(0, 10), "mm:ss", 10),
        (1 / 144, '[$-411]h"時"mm"分"', 10),
        (1.5, "h:mm", 2160),
        (1.5, "[m]", 2160),
        (10, '0 "hours"', 600),
        (10, '0 "each shift"', 10),
        (10, "[Red]0.0", 10),
    ],
)
def test_times_in_any_format(value, layout, minutes):
    book = book_of([*ROWS[:2], (*ROWS[2][:3], value)])
    book.active["D3"].number_format = layout
    assert service_times(saved(book)) == [minutes]


def test_east_asian_and_strict_times():
    assert service_times(fault("workbooks/east_asian_time_format.xlsx")) == [10]
    for text in ("00:10:00", "T00:10:00", "1899-12-30T00:10:00Z", "00:09:59.9999999", "PT10M"):
        assert service_times(with_cell(f't="d"><v>{text}</v>')) == [10]
    assert_refused(with_cell('t="d"><v>2024-02-01T00:00:00</v>'), '"2024-02-01"')


@pytest.mark.parametrize(("old", "new"), [("workbook.xml", "book2.xml"), ("xl/", "parts/")])
def test_parts_may_have_any_names(old, new):
    members = unzipped(fault("workbooks/merged_cells.xlsx"))
    renamed = {
        name.replace(old, new): content.replace(old.encode(), new.encode())
        for name, content in members.items()
    }
    assert names(zipped(renamed)) == ["a", "b"]


def test_what_is_hidden_is_reported():
    book = book_of(ROWS)
    book.active.row_dimensions[3].hidden = True
    assert "Read 1 hidden row" in warnings(saved(book))
    book.create_sheet("Empty")
    book["Sheet"].sheet_state, book.active = "hidden", 1
    assert_refused(saved(book), "only hidden sheets", '"Sheet"')


def repeated(rows, columns, text="a"):
    cell = ods_cell(text).replace(" ", f' table:number-columns-repeated="{columns}" ', 1)
    row = f'<table:table-row table:number-rows-repeated="{rows}">{cell}</table:table-row>'
    return ods(*ROWS, after=row)


def far_cell_in_xls():
    cell = struct.pack("<4H", 0xFD, 10, 3, 1)  # the record of the text in B4
    assert cell in xls("sites")
    return xls("sites").replace(cell, struct.pack("<4H", 0xFD, 10, 65_000, 16_000))


@pytest.mark.parametrize(
    ("content", "phrase"),
    [
        (with_cell('/><c r="XFD1048576"><v>1</v>'), "more cells"),
        (repeated(10**9, 1), "more rows"),
        (repeated(1, 10**9), "more columns"),
        (repeated(10**6, 10**4), "more cells"),
        (repeated(1000, 1000, "a" * 1000), "more text"),
        (repeated(1, 1, 'a<text:s text:c="99999999999"/>'), "more text"),
        (far_cell_in_xls(), "more cells"),
        (xls("sites")[:2000], "damaged"),
        (
            xls("sites").replace(*(n.encode("utf-16-le") for n in ("Workbook", "Contents"))),
            "Office",
        ),
        (with_cell('t="s"><v>99</v>'), "damaged"),
    ],
    ids=range(10),
)
def test_size_and_damage(content, phrase):
    assert_refused(content, phrase)


def test_the_number_of_texts_that_a_workbook_declares_is_not_trusted():
    members, part = unzipped(fault("workbooks/uncalculated_formulas.xlsx")), "xl/sharedStrings.xml"
    members[part] = re.sub(rb'uniqueCount="\d+"', b'uniqueCount="99999999999999"', members[part])
    assert names(zipped(members), column="service_time=") == ["A", "B"]


def test_a_shared_text_counts_for_each_cell_that_shows_it(monkeypatch):
    """Calamine copies it each time, so a small file could fill the memory."""
    monkeypatch.setattr(scan, "_MOST_CHARACTERS", 60)
    assert names(xls("sites")) == ["Mühle", "Lock"]
    monkeypatch.setattr(scan, "_MOST_CHARACTERS", 25)
    for content in (xls("sites"), fault("workbooks/uncalculated_formulas.xlsx")):
        assert_refused(content, "more text")


@pytest.mark.parametrize(
    ("layout", "minutes"),
    [('0.0 "h"', 77 * 60), ('0" Std."', 77 * 60), (r"#,##0\ \s", 77 / 60), ('0 "min"', 77)],
)
def test_a_unit_in_a_number_format_is_honoured(layout, minutes):
    book = book_of(ROWS)
    for cell in ("B3", "D3"):
        book.active[cell].number_format = layout
    assert service_times(saved(book)) == [pytest.approx(minutes)]
    assert points(saved(book)) == on_globe((52.5, 13.4), (52.6, 13.4))


@pytest.mark.parametrize("layout", ["yyyy-mm-dd", "[h]:mm"])
def test_an_absurd_date_prints_no_panic(layout, capfd):
    book = book_of(ROWS)
    book.active["F3"] = -1e18
    book.active["F3"].number_format = layout
    assert service_times(saved(book)) == [77]
    members = unzipped(saved(book))
    as_result = members[SHEET].replace(b"<v>-1e+18", b"<f>A9</f><v>-1e+18")
    assert_refused(zipped(members | {SHEET: as_result}), "damaged")
    assert not capfd.readouterr().err
