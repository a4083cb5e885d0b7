"""Where something is."""

from collections.abc import Mapping
from typing import Any, NamedTuple


class Position(NamedTuple):
    """A point. A vehicle that travels by a table uses the `node`; others, the coordinates."""

    x: float | None = None
    y: float | None = None
    lat: float | None = None
    lon: float | None = None
    node: int | None = None

    @classmethod
    def from_dict(cls, fields: Mapping[str, Any]) -> "Position":
        return cls(*map(fields.get, cls._fields))

    def to_dict(self) -> dict[str, Any]:
        pairs = zip(self._fields, self, strict=True)
        return {name: value for name, value in pairs if value is not None}


Path = tuple[Position, ...]
"""The positions that a leg passes, both ends included."""
