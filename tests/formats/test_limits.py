"""Input that is too large or too deep is refused with the reason."""

import gzip

import pytest

from mdtsp import InputError, read
from mdtsp.formats import limits
from tests.formats.helpers import assert_refused, points, unzipped, workbook, zipped
from tests.formats.test_research_files import VRPLIB, with_points, with_weights

ENTITY = '<!DOCTYPE x [<!ENTITY a "aaaa"><!ENTITY b "&a;&a;">]>'
SHEET = "xl/worksheets/sheet1.xml"


def edited_sheet(old, new):
    members = unzipped(workbook(S=[("x", "y"), (1, 2), (3, 4)]))
    assert old.encode() in members[SHEET]
    return zipped(members | {SHEET: members[SHEET].replace(old.encode(), new.encode())})


@pytest.mark.parametrize(
    ("content", "phrase"),
    [
        ("x,y\n" + "1,2\n" * 101_001, "100,000 targets"),
        (VRPLIB.replace("DIMENSION: 4", "DIMENSION: 999999999999"), "100,000 targets"),
        (VRPLIB.replace("VEHICLES: 3", "VEHICLES: 999999999999"), "limit of 1,000"),
        ("md 1 1\n1 0 0 999999999999\n1 1 1", "limit of 1,000"),
        ("md 999999999999 1\n1 0 0 1\n1 1 1", "promises"),
        ("2 999999999 1 1\n0 0\n1 1 1 0 0\n2 0 0", "limit of 1,000"),
        (with_weights("FULL_MATRIX", "0", size=999999999), "limit of 3,000"),
        (with_points("GEO", *[(1, 1)] * 3001), "limit of 3,000"),
        ("".join(f",p{n}" for n in range(3001)) + "\np0,0,1\np1,1,0", "limit of 3,000"),
        ("x,y" + ",a" * 20_000, "columns"),
        ("[" * 100_000, "nested"),
        ("<kml>" * 100_000, "nested"),
        ('{"vehicles": ' + "9" * 5000 + "}", "digits"),
        (f'{ENTITY}<gpx><wpt lat="1" lon="1"><name>&b;</name></wpt></gpx>', "entities"),
        (edited_sheet("<worksheet", f"{ENTITY}<worksheet"), "entities"),
        (edited_sheet("<sheetData>", "<sheetData>" + "<a>" * 100 + "</a>" * 100), "nested"),
        (
            edited_sheet(
                "</sheetData>",
                "".join(f'<row><c r="XFD{n}"><v>1</v></c></row>' for n in range(4, 999))
                + "</sheetData>",
            ),
            "cells",
        ),
    ],
    ids=range(17),
)
def test_refusals(content, phrase):
    assert_refused(content, phrase, skip_bad_rows=True)


def test_the_size_that_a_sheet_declares_is_not_trusted():
    assert len(points(edited_sheet('<row r="3"', '<row r="999999999"'))) == 2
    for size in ("A1:A1", "A1:XFD1048576"):
        assert len(points(edited_sheet("A1:B3", size))) == 2


def test_file_size_counts_unpacked(monkeypatch):
    monkeypatch.setattr(limits, "MAX_FILE_BYTES", 10_000)
    large = b"x,y\n" + b"1,2\n" * 5_000
    assert_refused(large, "larger than the limit")
    for packed in (gzip.compress(large), zipped({"a.csv": large}), zipped({SHEET: large})):
        assert_refused(packed, "unpacked", "larger than the limit")
        assert_refused(b"x,y\n1,2\n3,4\n", "fleet file", "unpacked", fleet=packed)
    assert_refused(zipped({"a.csv": zipped({SHEET: b""})}), "another archive")


def test_a_large_file_is_refused_unread(tmp_path):
    with open(tmp_path / "large.csv", "wb") as file:
        file.truncate(limits.MAX_FILE_BYTES + 1)
    with pytest.raises(InputError, match="100 MB"):
        read(tmp_path / "large.csv")
