"""A TSPLIB or VRPLIB file, split into its keywords and sections."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from mdtsp.formats.limits import check_place_count
from mdtsp.formats.lines import Line, lines_of
from mdtsp.problem.errors import InputError, quote

# A row of weights may start with a word for no way.
_KEYWORD = re.compile(
    r"^[ \t]*+(?!(?i:inf|infinity|nan|null|none|n/?a)(?!\S))([A-Za-z]\w*+)[ \t]*+(:?)(.*)",
    re.MULTILINE,
)
_MOST_KEYWORDS = 1_000


class Section(NamedTuple):
    heading: Line
    body: str

    def lines(self) -> Iterator[Line]:
        for line in lines_of(self.body):
            yield Line(self.heading.number + line.number - 1, line.text)

    def rows(self) -> list[Line]:
        rows = []
        for line in self.lines():
            rows.append(line)
            check_place_count(len(rows))
        return rows


class Parts(NamedTuple):
    keywords: dict[str, Line]  # the line's text is the keyword's value
    sections: dict[str, Section]


def split(text: str) -> Parts:
    text = text.replace("\r\n", "\n").replace("\r", "\n").replace("\xa0", " ")
    parts = Parts({}, {})
    line, position, matches = 1, 0, _KEYWORD.finditer(text)
    match = next(matches, None)
    _check_nothing_in(Section(Line(1, ""), text[: match.start() if match else None]))
    for _ in range(_MOST_KEYWORDS):
        if match is None:
            return parts
        line, position = line + text.count("\n", position, match.start()), match.start()
        name, following = match[1].upper(), next(matches, None)
        end = following.start() if following else None
        if name == "EOF":
            if following and following[1].upper() in parts.keywords:
                raise InputError(f"line {line}: another instance follows EOF. Give one a file.")
            return parts
        if name.endswith("_SECTION"):
            if name in parts.sections:
                raise InputError(f"line {line}: {name} appears twice. Keep one.")
            parts.sections[name] = Section(Line(line, name), text[match.start(3) : end])
        else:
            _add_keyword(parts, name, Line(line, match[3].strip()), bool(match[2]))
            _check_nothing_in(Section(Line(line, name), text[match.end() : end]))
        match = following
    raise InputError(f"line {line}: more keywords than the limit of {_MOST_KEYWORDS:,}.")


def _add_keyword(parts: Parts, name: str, value: Line, has_colon: bool) -> None:
    if not has_colon and (parts.sections or not value.text):
        raise value.fault(f"cannot read {quote(name)} as a keyword or a number. Correct the line.")
    if name != "COMMENT" and parts.keywords.setdefault(name, value).text != value.text:
        raise value.fault(f"{name} appears twice, with different values. Keep one.")


def _check_nothing_in(gap: Section) -> None:
    if stray := next(gap.lines(), None):
        raise stray.fault(f"{quote(stray.text)} is outside any section. Add the section's name.")
