"""A cell without the blanks and invisible marks that programs put in it."""

import re
import unicodedata

_INVISIBLE = re.compile("[\ufeff\u200b\u200e\u200f\u202a-\u202e\u2060\xad]")
_EXCEL_TEXT = re.compile(r'="([^"]*)"')


class ExactNumber(str):
    """A number that a program stored as one, so that its point is surely a decimal point."""

    unit = ""  # as its format shows it, spelt as in the vocabulary


def clean(cell: str) -> str:
    if type(cell) is ExactNumber:
        return cell
    if not cell.isascii():
        cell = unicodedata.normalize("NFC", _INVISIBLE.sub("", cell).replace("\xa0", " "))
    cell = cell.strip()
    if cell.startswith('="') and (text := _EXCEL_TEXT.fullmatch(cell)):
        return text[1]
    return cell
