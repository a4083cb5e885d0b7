"""A file that a visitor has given, parsed once for each way of reading it."""

import secrets
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Literal, NamedTuple

from mdtsp.dashboard.editing.profiles import ROAD_USERS
from mdtsp.dashboard.editing.reach import OutOfReach, out_of_reach
from mdtsp.formats import Reading
from mdtsp.formats.contents import Contents, Fields, Notes
from mdtsp.formats.fleet.named_files import naming
from mdtsp.formats.options import ReadOptions, checked_read_options
from mdtsp.formats.reading import Draft, Parsed, draft, parse, with_fleet
from mdtsp.problem import InputError, Result
from mdtsp.problem.immutable import FrozenDict

_MOST_REMEMBERED = 3
_ROADS_TO_COME = "roads to come"  # a draft takes any source for that, and opens none
_ASKS_FOR_ROADS = "with --roads"


class Preview(NamedTuple):
    """How far the reading of a file got."""

    notes: Notes
    parsed: Parsed | None = None
    reading: Reading | None = None
    error: str | None = None
    road_users: Mapping[str, str] = FrozenDict()  # by id; the reading has these go direct
    out_of_reach: OutOfReach | None = None

    def possible_targets(self) -> list[Fields]:
        """The file's places, but for those that it lists as depots."""
        if self.parsed is None:
            return []
        found, targets = self.parsed.found, self.parsed.contents.targets
        if isinstance(found, Contents):
            return targets
        # An instance file does not say which of its named depots were once targets.
        vehicles = (found.instance if isinstance(found, Result) else found).vehicles
        names = {name for own in vehicles for name in (own.depot_name, own.end_name) if name}
        return [*({"id": name} for name in sorted(names)), *targets]


@dataclass
class Source:
    name: str
    data: bytes
    is_pasted: bool = False
    choices: dict[str, Any] = field(default_factory=dict)  # by the name of their control
    fleet_file: bytes | None = None
    named_files: dict[str, bytes] = field(default_factory=dict)  # that a fleet table names
    pressed: Literal["use", "solve"] | None = None  # a button that has yet to take effect
    _token: str = field(default_factory=lambda: secrets.token_hex(4))
    _parsed: dict[str, Preview] = field(default_factory=dict)
    _latest: tuple[object, Preview] | None = None

    def key(self, widget: str) -> str:
        """Choices belong to one file, and must not carry over to the next."""
        return f"{widget}-{self._token}"

    def corrected(self, data: bytes) -> "Source":
        """Other text, with the same choices."""
        return replace(self, data=data, _parsed={}, _latest=None)

    def parsed(self, options: dict[str, Any]) -> Preview:
        key = repr(sorted((name, value) for name, value in options.items() if value is not None))
        preview = self._parsed.pop(key, None) or self._parse(options)
        self._parsed = dict([*self._parsed.items(), (key, preview)][-_MOST_REMEMBERED:])
        return preview

    def parsed_for(self, options: dict[str, Any], fleet: dict[str, Any]) -> Preview:
        """A routing reply gives its distances, not its times, to vehicles that have speeds."""
        preview = self.parsed(options)
        if "distance_choices" not in preview.notes.guesses:
            return preview
        for_fleet = self.parsed(options | {name: fleet.get(name) for name in ("speeds", "fleet")})
        return for_fleet if for_fleet.parsed else preview  # reading the fleet then says why

    def with_fleet(self, options: dict[str, Any], fleet: dict[str, Any]) -> Preview:
        if self._latest is None or self._latest[0] != (options, fleet):
            preview = self.parsed_for(options, fleet)
            try:
                if preview.parsed:
                    reading, users = _read(preview.parsed, checked_read_options(options | fleet))
                    lost = None if users else out_of_reach(reading.instance)
                    preview = preview._replace(reading=reading, road_users=users, out_of_reach=lost)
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


def _read(parsed: Parsed, options: ReadOptions) -> tuple[Reading, Mapping[str, str]]:
    """The reading, and the vehicles that await road times. Those are fetched later, by a worker."""
    if not isinstance(parsed.found, Contents) and not options.changes_instance:
        return with_fleet(parsed, options), {}
    unfinished = _draft(parsed, options)
    with naming(parsed.file_name):
        reading = Reading(unfinished.without_roads(), None, *unfinished[1:])
    return reading, unfinished.awaited_roads


def _draft(parsed: Parsed, options: ReadOptions) -> Draft:
    """With roads only where they are asked for, since they make cars of all other vehicles."""
    if ROAD_USERS.keys().isdisjoint(options.travel):
        try:
            plain = draft(parsed, options)
            is_wanted = any(_ASKS_FOR_ROADS in warning for warning in plain.warnings)
            if not (is_wanted and parsed.contents.is_geographic):
                return plain
        except InputError as error:
            if _ASKS_FOR_ROADS not in str(error):
                raise
    return draft(parsed, replace(options, roads=_ROADS_TO_COME))
