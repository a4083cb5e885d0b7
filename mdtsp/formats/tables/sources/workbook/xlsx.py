"""The scan of an xlsx file."""

import posixpath
import re
import zipfile
from functools import lru_cache
from xml.sax.saxutils import quoteattr

from mdtsp.formats.tables import vocabulary
from mdtsp.formats.tables.cells.cleaning import ExactNumber
from mdtsp.formats.tables.cells.words import key_of
from mdtsp.formats.tables.sources.workbook.scan import (
    Attributes,
    BookScan,
    Scanner,
    archive_of,
)
from mdtsp.formats.tables.sources.workbook.values import clock, text_of_iso
from mdtsp.problem import InputError

_MOST_HELD = 3_000_000  # shared strings, styles or parts
_RELATIONS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
_TIME = "time"
_UNITS = {*vocabulary.MINUTES_IN, *vocabulary.KMH_IN}
_BUILT_IN_TIMES = {*map(str, (*range(18, 22), *range(32, 36), 45, 46, 47, 55, 56))}
_LITERALS = re.compile(r'"[^"]*"|\\.|_.|\[(?![hms]+\])[^\]]*\]')
_DIGITS = re.compile(r"[0#]|general|\[[^\]]*\]")
_STRING_COUNT = re.compile(rb"\buniqueCount\s*=\s*(\"[^\"]*\"|'[^']*')")  # calamine trusts it
_IMPOSSIBLE_ROW = re.compile(rb'<row r="\d{8,}"')  # its cells say where they are
# Calamine panics at a date before about -1e11 days, so such a number loses its style.
_STYLE_OF_NO_DATE = re.compile(rb' s="\d+"(?=[^<>]{0,99}><v>-(?:\d{12}|[\d.]{1,30}[eE]\+?[1-9]\d))')


def scan(archive: zipfile.ZipFile) -> BookScan:
    members = {name.replace("\\", "/").lower(): name for name in archive.namelist()}

    def part(path: str) -> bytes:
        return archive.read(members[path.lower()])

    def links_of(path: str) -> dict[str, tuple[str, str]]:
        folder, name = posixpath.split(path)
        links = _elements(part(posixpath.join(folder, "_rels", f"{name}.rels")), "Relationship")
        return {
            link["Id"]: (link["Type"].rpartition("/")[2], _path(folder, link["Target"]))
            for link in links["Relationship"]
        }

    roots = dict(links_of("").values()) if "_rels/.rels" in members else {}
    main = roots.get("officeDocument", "xl/workbook.xml")
    links, about = links_of(main), _elements(part(main), "sheet", "calcPr")
    parts = {"workbook": part(main)}
    for kind, path in links.values():
        if kind in ("styles", "sharedStrings") and path.lower() in members:
            parts[kind] = _STRING_COUNT.sub(b"", part(path))
    layouts, strings = _number_layouts(parts.get("styles")), _StringLengths()
    strings.scan(parts.get("sharedStrings", b"<sst/>"))
    is_stale = any(
        own.get("fullCalcOnLoad") in ("1", "true") or own.get("calcOnSave") in ("0", "false")
        for own in about["calcPr"]
    )

    book, sheet_links, seen = BookScan(), {}, set()
    for number, sheet in enumerate(about["sheet"]):
        key = {name.rpartition(":")[2]: value for name, value in sheet.items()}["id"]
        kind, path = links[key]
        if key in sheet_links or path.lower() in seen:
            raise ValueError("two sheets share a part")
        seen.add(path.lower())
        kind = "worksheet" if kind == "worksheet" else "chartsheet"
        name = f"{kind}s/sheet{number}"
        sheet_links[key] = (kind, f"{name}.xml")
        cells = _Cells(book, layouts, strings.lengths)
        if kind == "worksheet" and sheet.get("state", "visible") == "visible":
            parts[name] = _STYLE_OF_NO_DATE.sub(b"", _IMPOSSIBLE_ROW.sub(b"<row", part(path)))
            cells.scan(parts[name])
            cells.judge_zeros(is_stale)
    book.checked_file = archive_of(
        {f"xl/{name}.xml": content for name, content in parts.items()}
        | {"_rels/.rels": _links_part({"main": ("officeDocument", "xl/workbook.xml")})}
        | {"xl/_rels/workbook.xml.rels": _links_part(sheet_links)}
    )
    return book


class _Cells(Scanner):
    def __init__(self, book: BookScan, layouts: dict[str, str], string_lengths: list[int]) -> None:
        super().__init__()
        self._book, self._sheet = book, book.add_sheet()
        self._layouts, self._string_lengths = layouts, string_lengths
        self._row, self._column = 0, -1
        self._cell: Attributes = {}
        self._value: str | None = None
        self._formula: str | None = None
        self._is_hidden = self._is_filled = self._has_results = False
        self._zeros: list[tuple[int, int, str]] = []

    def opened(self, tag: str, attributes: Attributes) -> None:
        self.text.clear()
        if tag == "c":
            self._cell, self._value, self._formula = attributes, None, None
        elif tag == "row":
            self._row = int(attributes.get("r", self._row + 1)) - 1
            self._is_hidden, self._is_filled = attributes.get("hidden") in ("1", "true"), False

    def closed(self, tag: str) -> None:
        if tag == "c":
            self._add_cell()
        elif tag in ("v", "is"):
            self._value = "".join(self.text)
        elif tag == "f":
            self._formula = "".join(self.text)
        elif tag == "row":
            self._sheet.hidden_rows += self._is_hidden and self._is_filled
            self._row, self._column = self._row + 1, -1

    def judge_zeros(self, is_stale: bool) -> None:
        """Libraries that cannot calculate store 0, and ask for the workbook to be recalculated."""
        for row, column, formula in self._zeros if is_stale else ():
            if self._has_results:
                self._sheet.doubtful_zeros.append((row, column))
            else:
                self._sheet.add_uncalculated(row, column, formula)

    def _add_cell(self) -> None:
        row, column, sheet = self._row, self._column + 1, self._sheet
        if name := self._cell.get("r"):
            letters = name.rstrip("0123456789")
            row, column = int(name[len(letters) :]) - 1, _column_of(letters)
        self._column, value, formula = column, self._value, self._formula
        if value is None and formula is None:
            return
        if row < 0:
            raise ValueError("rows count from 1")
        self._is_filled = True
        if row >= sheet.height or column >= sheet.width:
            self._book.reach(sheet, row, column)
        kind = self._cell.get("t", "n")
        if formula is not None:
            if value is None or (not value and kind not in ("str", "inlineStr")):
                sheet.add_uncalculated(row, column, formula)
            elif value == "0" and kind == "n":
                self._zeros.append((row, column, formula))
            else:
                self._has_results = True
        if not value:
            return
        if kind == "s":
            self._book.add_text(self._string_lengths[int(value)])
        elif kind in ("e", "d"):
            sheet.show_as(row, column, value if kind == "e" else text_of_iso(value))
        elif kind == "n" and (layout := self._layouts.get(self._cell.get("s", ""))):
            amount = float(value)
            if layout == _TIME and 0 <= amount < 400:  # from 24 hours on, calamine gives a date
                sheet.show_as(row, column, clock(amount * 86_400))
            elif layout in _UNITS:
                number = ExactNumber(repr(amount).removesuffix(".0"))
                number.unit = layout
                sheet.show_as(row, column, number)
            elif layout != _TIME and amount.is_integer():
                sheet.show_as(row, column, ExactNumber(f"{amount:.0f}".zfill(len(layout))))


class _StringLengths(Scanner):
    def __init__(self) -> None:
        super().__init__()
        self.lengths: list[int] = []

    def closed(self, tag: str) -> None:
        if tag == "si":
            self.lengths.append(sum(map(len, self.text)))
            self.text.clear()
            _check_held(len(self.lengths))


class _Elements(Scanner):
    def __init__(self, tags: tuple[str, ...]) -> None:
        super().__init__()
        self.found: dict[str, list[Attributes]] = {tag: [] for tag in tags}

    def opened(self, tag: str, attributes: Attributes) -> None:
        if tag in self.found:
            self.found[tag].append(attributes)
            _check_held(len(self.found[tag]))
        elif tag == "cellXfs":  # the styles before these are not those of cells
            self.found["xf"] = []


def _elements(xml: bytes, *tags: str) -> dict[str, list[Attributes]]:
    elements = _Elements(tags)
    elements.scan(xml)
    return elements.found


def _number_layouts(styles: bytes | None) -> dict[str, str]:
    """By style: "time", a unit, or the zeros that show 7 as 007."""
    found = _elements(styles or b"<styleSheet/>", "numFmt", "xf")
    layouts = dict.fromkeys(_BUILT_IN_TIMES, _TIME)
    for own in reversed(found["numFmt"]):  # any later ones belong to conditional formats
        code = _LITERALS.sub("", own["formatCode"][:255].lower())
        is_time = bool(set(code) & set("hs")) and not set(code) & set("dy#")
        is_padded = len(code) > 1 and set(code) == {"0"}
        suffix = key_of(_DIGITS.sub("", own["formatCode"][:255].partition(";")[0].lower()))
        unit = suffix if suffix in _UNITS and set(code) & set("0#") else ""
        layouts[own["numFmtId"]] = _TIME if is_time else unit or (code if is_padded else "")
    return {str(n): layouts.get(own.get("numFmtId", ""), "") for n, own in enumerate(found["xf"])}


@lru_cache(maxsize=20_000)
def _column_of(letters: str) -> int:
    if not re.fullmatch("[A-Za-z]{1,4}", letters):
        raise ValueError("not a cell's name")
    return sum(26**n * (ord(letter) - 64) for n, letter in enumerate(letters.upper()[::-1])) - 1


def _path(folder: str, target: str) -> str:
    return posixpath.normpath(posixpath.join("/", folder, target.replace("\\", "/"))).lstrip("/")


def _links_part(links: dict[str, tuple[str, str]]) -> str:
    elements = (
        f'<Relationship Id={quoteattr(key)} Type="{_RELATIONS}/{kind}" Target="{to}"/>'
        for key, (kind, to) in links.items()
    )
    return f"<Relationships>{''.join(elements)}</Relationships>"


def _check_held(count: int) -> None:
    if count > _MOST_HELD:
        raise InputError("the workbook has too many texts or styles. Save it as CSV.")
