"""Finding an instance's names again, after people and spreadsheets have handled them."""

import re
from collections.abc import Callable, Sequence
from decimal import Decimal
from functools import cached_property

from mdtsp.formats.tables.cells.cleaning import clean
from mdtsp.formats.tables.cells.escaping import xml_text

_NUMBER = re.compile(r"[+-]?[0-9]{1,25}([.,][0-9]{1,25})?(e[+-]?[0-9]{1,3})?")


class Names:
    def __init__(self, names: Sequence[str]) -> None:
        self.names = names
        self.exact = {name: index for index, name in enumerate(names)}

    def find(self, name: str) -> int | None:
        """The index of this name, or of the only one that it could be."""
        if name in self.exact:
            return self.exact[name]
        if (shown := as_shown(name)) in self._by_look:
            return self._by_look[shown]
        return self._by_key.get(key(name))

    @cached_property
    def _by_look(self) -> dict[str, int | None]:
        return self._indexed(as_shown)

    @cached_property
    def _by_key(self) -> dict[str, int | None]:
        return self._indexed(key)

    def _indexed(self, simplified: Callable[[str], str]) -> dict[str, int | None]:
        indices: dict[str, int | None] = {}
        for index, simple in enumerate(map(simplified, self.names)):
            indices[simple] = None if simple in indices else index
        return indices


def as_shown(name: str) -> str:
    """Without what nobody sees in a cell."""
    return " ".join(clean(xml_text(name)).split())


def key(name: str) -> str:
    """Also without case or a guard against formulas, and with 007 as 7 and 1,50 as 1.5."""
    text = as_shown(name).lstrip("' ").casefold()
    return str(Decimal(text.replace(",", ".")).normalize()) if _NUMBER.fullmatch(text) else text


def as_integer(name: str) -> int | None:
    return int(name) if name.isascii() and name.isdecimal() and len(name) < 16 else None
