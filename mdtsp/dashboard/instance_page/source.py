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


class Preview(NamedTuple):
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
    _parsed: dict[str, Preview] = field(default_factory=dict)
    _latest: tuple[object, Preview] | None = None

    def key(self, widget: str) -> str:
        """Choices belong to one file, and must not carry over to the next."""
        return f"{widget}-{self._token}"

    def parsed(self, options: dict[str, Any]) -> Preview:
        key = repr(sorted((name, value) for name, value in options.items() if value is not None))
        preview = self._parsed.pop(key, None) or self._parse(options)
        self._parsed = dict([*self._parsed.items(), (key, preview)][-_MOST_REMEMBERED:])
        return preview

    def with_fleet(self, options: dict[str, Any], fleet: dict[str, Any]) -> Preview:
        if self._latest is None or self._latest[0] != (options, fleet):
            preview = self.parsed(options)
            try:
                if preview.parsed:
                    reading = with_fleet(preview.parsed, checked_read_options(options | fleet))
                    preview = preview._replace(reading=reading)
            except InputError as error:
                preview = preview._replace(error=str(error))
            self._latest = (options, fleet), preview
        return self._latest[1]

    def _parse(self, options: dict[str, Any]) -> Preview:
        notes = Notes()
        try:
            return Preview(notes, parse(self.data, self.name, checked_read_options(options), notes))
        except InputError as error:
            return Preview(notes, error=str(error))
