"""Bytes to text: the one place that knows about encodings."""

import codecs
import re

from mdtsp.formats.contents import Notes
from mdtsp.formats.limits import MAX_CELLS
from mdtsp.problem import InputError
from mdtsp.problem.errors import quote

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_DECLARED = re.compile(rb"""\s*<\?xml[^>]{0,100}encoding\s*=\s*["']([\w.-]{1,40})""")
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19]")
_WORD = re.compile(r"[A-Za-z\x80-\U0010ffff]+")
_SAMPLE = 65_536


def decode(data: bytes, encoding: str | None, notes: Notes) -> str:
    encoding = encoding or _marked_encoding(data) or _guessed_encoding(data, notes)
    try:
        text = data.decode(encoding)
        text.encode()  # some codecs make lone surrogates, which nothing could write again
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise InputError(
            f"line {line}: the text is not valid {encoding}. "
            "Save the file as UTF-8, or name its encoding with --encoding."
        ) from None
    except (LookupError, ValueError):
        raise InputError(f"there is no encoding {quote(encoding)}. Try utf-8 or cp1252.") from None
    notes.guesses["encoding"] = encoding
    text = text.lstrip("\ufeff").rstrip("\x00\x1a")
    if len(_CONTROL.findall(text, 0, 1000)) > 5:
        raise InputError("this is not a text file. Save it as CSV, xlsx, GeoJSON, GPX or KML.")
    if "\x00" in text:
        line = text.count("\n", 0, text.index("\x00")) + 1
        raise InputError(f"line {line}: it holds a null character, as damaged files do. Remove it.")
    if text.startswith("```") and text.rstrip().endswith("```"):  # pasted from Markdown
        text = "\n" + text.partition("\n")[2].rstrip().removesuffix("```")
    if max(text.count("\n"), text.count("\r")) > MAX_CELLS:
        raise InputError(f"more lines than the limit of {MAX_CELLS:,}. Split it.")
    return text


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:2000]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 5 > 4 * min(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _guessed_encoding(data: bytes, notes: Notes) -> str:
    try:
        data.decode()
        return "utf-8"
    except UnicodeDecodeError:
        declared = _DECLARED.match(data)
    if declared and not declared[1].lower().startswith(b"utf"):
        return declared[1].decode()
    partly = data[: 16 * _SAMPLE].decode(errors="replace")
    broken = partly.count("\ufffd")
    if len(partly) - len(partly.encode("ascii", errors="ignore")) - broken >= max(2, 2 * broken):
        return "utf-8"  # with a stray byte, whose line the error will name
    from mdtsp.formats.decoding.code_pages import likeliest_code_page

    words = re.findall(rb"[A-Za-z\x80-\xff]+", data[: 16 * _SAMPLE])
    sample = b" ".join(word for word in dict.fromkeys(words) if not word.isascii())[:_SAMPLE]
    encoding = likeliest_code_page(sample, data)
    text = data[: 16 * _SAMPLE].decode(encoding, errors="ignore")
    example = [word for word in dict.fromkeys(_WORD.findall(text)) if not word.isascii()][:4]
    notes.warn(
        f"The file is not UTF-8, so it was read as {encoding}. If {quote(' '.join(example))} "
        "looks wrong, name the encoding with --encoding."
    )
    return encoding
