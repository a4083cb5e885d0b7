"""Lines of numbers between spaces, as the research formats have them."""

import io
import re
from collections.abc import Iterator
from typing import NamedTuple

from mdtsp.formats.contents import Fields
from mdtsp.problem import InputError
from mdtsp.problem.errors import quote
from mdtsp.problem.limits import LARGEST_NUMBER

_WHOLE = re.compile(r"[+-]?[0-9]{1,15}(\.0*)?")


class Line(NamedTuple):
    number: int
    text: str

    @property
    def words(self) -> list[str]:
        return self.text.split(maxsplit=200_000)

    def fault(self, cause: str) -> InputError:
        return InputError(f"line {self.number}: {cause}")

    def expect(self, least: int, layout: str, most: int | None = None) -> list[str]:
        words = self.words
        if not least <= len(words) <= (most or len(words)):
            raise self.fault(f'expected "{layout}", not {quote(self.text)}. Correct the line.')
        return words

    def real(self, word: str, what: str, least: float = -LARGEST_NUMBER) -> float:
        try:
            if "_" not in word and least <= (value := float(word)) <= LARGEST_NUMBER:
                return value
        except ValueError:
            pass
        raise self.fault(f"cannot read {quote(word)} as {what}. Correct it.")

    def whole(self, word: str, what: str, least: int = 0) -> int:
        if not _WHOLE.fullmatch(word) or float(word) < least:
            raise self.fault(f"{what} must be a whole number from {least}, not {quote(word)}.")
        return int(float(word))

    def place(self, layout: str = "id x y", most: int | None = None) -> Fields:
        name, x, y = self.expect(3, layout, most)[:3]
        return {"id": name, "x": self.real(x, "a coordinate"), "y": self.real(y, "a coordinate")}


def raw_lines(text: str) -> Iterator[str]:
    """Unlike a list of lines, this takes no memory for a file of millions of them."""
    return io.TextIOWrapper(io.BytesIO(text.encode()), encoding="utf-8", newline="")


def lines_of(text: str) -> Iterator[Line]:
    """The lines that hold something, without comments, up to any EOF mark."""
    for number, line in enumerate(raw_lines(text), 1):
        if line := line.partition("#")[0].strip():
            if len(line) == 3 and line.upper() == "EOF":
                return
            yield Line(number, line)
