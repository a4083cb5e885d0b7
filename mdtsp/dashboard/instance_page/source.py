"""A file that a visitor has given, parsed once for each way of reading it."""

import secrets
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from mdtsp.formats import Reading
from mdtsp.formats.contents import Notes
from mdtsp.formats.options import checked_read_options
from mdtsp.formats.reading import Parsed, parse, with_fleet
from mdtsp.problem import InputError

_MOST_REMEMBERED = 3


class Draft(NamedTuple):
    """How far the reading of a file got."""

    notes: Notes
    parsed: Parsed | None = None
    reading: Reading | None = None
    error: str | None = None


@dataclass
class Source:
    identity: str
    name: str
    data: bytes
    _token: str = field(default_factory=lambda: secrets.token_hex(4))
    _parsed: dict[str, Draft] = field(default_factory=dict)
    _latest: tuple[object, Draft] | None = None

    def key(self, widget: str) -> str:
        """Choices belong to one file, and must not carry over to the next."""
        return f"{widget}-{self._token}"

    def parsed(self, options: dict[str, Any]) -> Draft:
        key = repr(sorted((name, value) for name, value in options.items() if value is not None))
        draft = self._parsed.pop(key, None) or self._parse(options)
        self._parsed = dict([*self._parsed.items(), (key, draft)][-_MOST_REMEMBERED:])
        return draft

    def with_fleet(self, options: dict[str, Any], fleet: dict[str, Any]) -> Draft:
        if self._latest is None or self._latest[0] != (options, fleet):
            draft = self.parsed(options)
            try:
                if draft.parsed:
                    reading = with_fleet(draft.parsed, checked_read_options(options | fleet))
                    draft = draft._replace(reading=reading)
            except InputError as error:
                draft = draft._replace(error=str(error))
            self._latest = (options, fleet), draft
        return self._latest[1]

    def _parse(self, options: dict[str, Any]) -> Draft:
        notes = Notes()
        try:
            return Draft(notes, parse(self.data, self.name, checked_read_options(options), notes))
        except InputError as error:
            return Draft(notes, error=str(error))
