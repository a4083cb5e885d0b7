"""The sheets of an xlsx file, to rows.

The cells stream straight from the XML: building openpyxl's objects for them takes several times
as long as the rest of reading, and holds a row of any size whole.
"""

import io
import posixpath
import zipfile
import zlib
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from xml.parsers import expat

from openpyxl.styles.numbers import BUILTIN_FORMATS, is_date_format
from openpyxl.utils import column_index_from_string
from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, from_excel
from openpyxl.utils.escape import unescape

from mdtsp.formats.limits import MAX_CELLS, MAX_NESTING, check_nesting
from mdtsp.formats.tables.cells.cleaning import ExactNumber
from mdtsp.formats.tables.table import Row, Table
from mdtsp.problem import InputError

Element = tuple[str, str, dict[str, str], str]
"""Its tag, its parent's tag, its attributes and its text."""

_MOST_SHEETS = 100
_MOST_HELD = 3_000_000  # shared strings, styles or parts
_CHUNK = 1 << 16
_MINUTES_A_DAY = 24 * 60
_DAMAGE = (zipfile.BadZipFile, zlib.error, expat.ExpatError, EOFError, OSError, RuntimeError)


def sheets_of(data: bytes) -> dict[str, Table]:
    """The visible sheets that hold something, by name."""
    with _reporting_damage():
        book = _Workbook(zipfile.ZipFile(io.BytesIO(data)))
    if len(book.sheets) > _MOST_SHEETS:
        raise InputError(f"more sheets than the limit of {_MOST_SHEETS}. Remove some.")
    tables = {name: Table(book.rows(part)) for name, part in book.sheets.items()}
    return {name: table for name, table in tables.items() if table.head}


@contextmanager
def _reporting_damage() -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except (*_DAMAGE, LookupError, ValueError, OverflowError):
        raise InputError("the workbook is damaged. Open it, and save it as xlsx again.") from None


class _Workbook:
    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._archive, self._cell_count = archive, 0
        links = {
            link["Id"]: (link["Type"].rpartition("/")[2], link["Target"])
            for _, _, link, _ in self._held("xl/_rels/workbook.xml.rels", {"Relationship"})
        }
        parts = {
            key: (kind, posixpath.normpath(posixpath.join("/xl", target)).lstrip("/"))
            for key, (kind, target) in links.items()
        }
        self.sheets: dict[str, str] = {}
        self._epoch = WINDOWS_EPOCH
        for tag, _, own, _ in self._held("xl/workbook.xml", {"sheet", "workbookPr"}):
            if own.get("date1904") in ("1", "true"):
                self._epoch = MAC_EPOCH
            if tag == "sheet" and own.get("state", "visible") == "visible":
                kind, part = parts[{key.rpartition(":")[2]: own[key] for key in own}["id"]]
                if kind == "worksheet" and part not in self.sheets.values():
                    self.sheets[own["name"]] = part
        by_kind = dict(parts.values())
        self._strings = list(self._shared_strings(by_kind.get("sharedStrings")))
        self._formats = self._number_formats(by_kind.get("styles"))

    def rows(self, part: str) -> Iterator[Row]:
        cells: list[str] = []
        number, column, value, formula = 0, 0, "", ""
        with _reporting_damage():
            for tag, parent, own, text in self._elements(part, {"v", "t", "f", "c", "row"}):
                if tag == "c":
                    letters = own.get("r", "").rstrip("0123456789")
                    column = column_index_from_string(letters) if letters else column + 1
                    if value or formula:
                        self._count(max(1, column - len(cells)))
                        cells += [""] * (column - len(cells))
                        cells[column - 1] = self._text(value, formula, own)
                        value = formula = ""
                elif tag == "row":
                    number = max(number + 1, int(own.get("r", 0)))
                    yield Row(number, cells)
                    cells, column = [], 0
                elif tag == "f":
                    formula = f"={text}"
                elif parent != "rPh":  # a hint on pronunciation
                    value += text

    def _count(self, cells: int) -> None:
        self._cell_count += cells
        if self._cell_count > MAX_CELLS:
            raise InputError(f"more cells than the limit of {MAX_CELLS:,}. Remove columns.")

    def _text(self, value: str, formula: str, cell: dict[str, str]) -> str:
        """The cell as the spreadsheet shows it, but with every digit."""
        kind = cell.get("t", "n")
        if not value:
            return "" if kind == "str" else formula  # one that was never calculated
        if kind == "s":
            return self._strings[int(value)]
        if kind == "b":
            return "true" if value == "1" else "false"
        if kind != "n":
            return _unescaped(value)
        amount, layout = float(value), self._formats.get(cell.get("s", ""), "")
        if layout == "date" and 0 <= amount < 2e6:
            moment = from_excel(amount, self._epoch)
            return str(moment).removesuffix(" 00:00:00")
        if layout == "time" and 0 <= amount < 400:
            minutes, seconds = divmod(round(amount * _MINUTES_A_DAY * 60), 60)
            return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
        digits = value if value.isdecimal() else repr(amount).removesuffix(".0")
        return ExactNumber(digits.zfill(layout.count("0")) if amount.is_integer() else digits)

    def _shared_strings(self, part: str | None) -> Iterator[str]:
        pieces: list[str] = []
        for tag, parent, _, text in self._held(part, {"t", "si"}):
            if tag == "si":
                yield _unescaped("".join(pieces))
                pieces.clear()
            elif parent != "rPh":
                pieces.append(text)

    def _number_formats(self, part: str | None) -> dict[str, str]:
        """By style: "date", "time", or the zeros that show 7 as 007."""
        codes, styles = dict(BUILTIN_FORMATS), []
        for tag, parent, own, _ in self._held(part, {"numFmt", "xf"}):
            if (tag, parent) == ("numFmt", "numFmts"):
                codes[int(own["numFmtId"])] = own["formatCode"][:255]
            elif parent == "cellXfs":
                styles.append(int(own.get("numFmtId", 0)))
        layouts = {number: _layout(codes.get(number, "")) for number in set(styles)}
        return {
            str(style): layouts[number] for style, number in enumerate(styles) if layouts[number]
        }

    def _held(self, part: str | None, tags: Collection[str]) -> Iterator[Element]:
        for count, element in enumerate(self._elements(part, tags) if part else ()):
            if count > _MOST_HELD:
                raise InputError("the workbook has too many texts or styles. Save it as CSV.")
            yield element

    def _elements(self, part: str, tags: Collection[str]) -> Iterator[Element]:
        """The part's elements with these tags, each as it closes."""
        path: list[tuple[str, dict[str, str]]] = [("", {})]
        text: list[str] = []
        closed: list[Element] = []

        def start(name: str, attributes: dict[str, str]) -> None:
            path.append((name.rpartition(":")[2] if ":" in name else name, attributes))
            text.clear()
            if len(path) > MAX_NESTING:
                check_nesting(len(path))

        def end(name: str) -> None:
            tag, attributes = path.pop()
            if tag in tags:
                closed.append((tag, path[-1][0], attributes, "".join(text)))

        parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartElementHandler, parser.EndElementHandler = start, end
        parser.CharacterDataHandler, parser.StartDoctypeDeclHandler = text.append, _refuse_entities
        with self._archive.open(part) as file:
            while chunk := file.read(_CHUNK):
                parser.Parse(chunk, False)
                yield from closed
                closed.clear()
        parser.Parse(b"", True)
        yield from closed


def _refuse_entities(*declaration: object) -> None:
    raise InputError("it declares XML entities, which are not expanded. Save it again.")


def _layout(code: str) -> str:
    if is_date_format(code):
        return "date" if set(code.lower()) & set("dy") else "time"
    return code if set(code) == {"0"} else ""


def _unescaped(text: str) -> str:
    return unescape(text).encode(errors="replace").decode() if "_x" in text else text
