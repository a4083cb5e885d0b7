"""How each vehicle travels: which of the file's profiles it takes, or which roads."""

from collections.abc import Collection
from itertools import cycle

from mdtsp.formats.contents import Contents, Fields, Notes
from mdtsp.formats.fleet.settings import names_of, warn_of_replacing
from mdtsp.formats.options import TRAVEL_MODES, ReadOptions
from mdtsp.formats.tables.cells.travel import travel_mode
from mdtsp.problem.errors import InputError, listed, quote, suggest
from mdtsp.problem.profile import TABLES

OPEN_SPACE_FIELDS = ("zones", "clearance", "wind")


def has_tables(profile: Fields) -> bool:
    return any(table in profile for table in TABLES)


def is_open_space(profile: Fields) -> bool:
    return "roads" not in profile and not has_tables(profile)


def unused_name(wish: str, profiles: Collection[str]) -> str:
    names = (f"{wish} {number}" for number in range(2, len(profiles) + 3))
    return next(name for name in (wish, *names) if name not in profiles)


def choose_profiles(
    vehicles: list[Fields], contents: Contents, options: ReadOptions, notes: Notes
) -> dict[str, Fields]:
    """Turn each vehicle's `travel` into a `profile`, which may be None. Return the profiles.

    A profile with `roads` and no table awaits its table.
    """
    chooser = _Chooser(contents, options)
    replaced = []
    for vehicle, flagged in zip(vehicles, cycle(options.travel or [""])):
        stated = vehicle.pop("travel", None) or ""
        if not isinstance(stated, str):
            raise InputError(f"the travel of {quote(vehicle['id'])}: must be a word, such as car.")
        was = "table" if "matrix" in vehicle else travel_mode(stated)
        was = was or chooser.mode_of(vehicle.get("profile"))
        if flagged and (options.roads is not None or travel_mode(flagged) in (None, "direct")):
            vehicle.pop("matrix", None)
            vehicle.pop("matrix_heading", None)
        vehicle["profile"] = chooser.choose(vehicle, flagged or stated, is_flag=bool(flagged))
        now = "table" if "matrix" in vehicle else chooser.mode_of(vehicle["profile"]) or "direct"
        if flagged and was not in (None, now, travel_mode(flagged)):
            replaced.append(vehicle)
    warn_of_replacing("travel", replaced, notes)
    for warning, those in chooser.remarks.items():
        notes.warn(warning.replace("{}", names_of(those), 1))
    if options.roads is not None:
        _await_roads(vehicles, chooser.profiles, contents, notes)
    return chooser.profiles


class _Chooser:
    def __init__(self, contents: Contents, options: ReadOptions) -> None:
        self.profiles = dict(contents.profiles)
        self.remarks: dict[str, list[Fields]] = {}  # by warning, the vehicles that it is about
        self._contents, self._has_roads = contents, options.roads is not None

    def mode_of(self, name: object) -> str | None:
        """Of a profile: direct, table, or its kind of roads."""
        if not isinstance(name, str) or (profile := self.profiles.get(name)) is None:
            return None
        return "direct" if is_open_space(profile) else profile.get("roads", "table")

    def choose(self, vehicle: Fields, travel: str, is_flag: bool) -> str | None:
        contents = self._contents
        if travel in contents.profiles and travel not in TRAVEL_MODES:
            return travel
        mode = travel_mode(travel)
        if travel and not mode:
            self._refuse_or_warn(vehicle, travel, is_flag)
        if "matrix" in vehicle:
            return None
        own = self._former_profile(vehicle)
        # Then having no profile is a choice, and not an omission.
        is_known = "profile" in vehicle or vehicle["id"] in contents.former_profiles
        if not mode and own is None and any(vehicle.get(field) for field in OPEN_SPACE_FIELDS):
            mode = "direct"
        if mode == "direct":
            is_direct = self.mode_of(own) == "direct" or (own is None and is_known)
            return own if is_direct else self._direct(vehicle, own)
        if mode:
            return own if self.mode_of(own) == mode else self._by_road(vehicle, own, mode, is_flag)
        is_plain = not contents.profiles or self.mode_of(contents.profile) == "table"
        if self._has_roads and is_plain:
            return self._by_road(vehicle, own, "car", is_flag=True)
        if own is None and not is_known and any(contents.former_profiles.values()):
            raise self._undecided(vehicle)
        return own

    def _former_profile(self, vehicle: Fields) -> str | None:
        """Its own, or its namesake's in the file, or the one that all there share."""
        namesakes = self._contents.former_profiles.get(vehicle["id"])
        name: str | None = vehicle.get("profile", namesakes) or self._contents.profile
        if name is not None and name not in self.profiles:
            raise InputError(
                f"the profile of {quote(vehicle['id'])}: the file has none named {quote(name)}."
                f'{suggest(name, self.profiles)} Remove it, and say how it goes under "travel".'
            )
        return name

    def _direct(self, vehicle: Fields, own: str | None) -> str | None:
        if self._contents.distances is not None or not self._contents.has_coordinates:
            self._remark(
                vehicle,
                "The file's table is used for {} too. To go direct, give the places by their "
                "coordinates, and name the others' matrix in a fleet table.",
            )
            return own or self._only("table", vehicle)
        return self._only("direct", vehicle)

    def _by_road(self, vehicle: Fields, own: str | None, mode: str, is_flag: bool) -> str | None:
        if name := next((name for name in self.profiles if self.mode_of(name) == mode), None):
            return name
        if self._has_roads:
            self.profiles[name := unused_name(mode, self.profiles)] = {"roads": mode}
            return name
        table = own if self.mode_of(own) == "table" else self._only("table", vehicle)
        if table or self._contents.distances is not None:
            self._remark(vehicle, "With no --roads, the file's own table is used for {}.")
            return table
        needed = "Give an OpenStreetMap extract, or the address of an OSRM server, with --roads."
        if is_flag or any("roads" in each for each in self.profiles.values()):
            raise InputError(f"travel: {quote(vehicle['id'])} needs the roads by {mode}. {needed}")
        self._remark(vehicle, f"With no roads, straight lines are used for {{}}. {needed}")
        return own

    def _only(self, mode: str, vehicle: Fields) -> str | None:
        names = [name for name in self._contents.profiles if self.mode_of(name) == mode]
        if len(names) > 1:
            raise self._undecided(vehicle)
        return names[0] if names else None

    def _undecided(self, vehicle: Fields) -> InputError:
        return InputError(
            f"travel: the file's vehicles travel in different ways, so say how "
            f'{quote(vehicle["id"])} does, with --travel or a column "travel". Choose from '
            f"{listed(self._choices(), 12)}."
        )

    def _refuse_or_warn(self, vehicle: Fields, travel: str, is_flag: bool) -> None:
        choices = f"{suggest(travel, self._choices())} Choose from {listed(self._choices(), 12)}."
        if is_flag or self._has_roads:
            raise InputError(f"travel: {quote(travel)} is no way to travel.{choices}")
        self._remark(vehicle, f"Not used for {{}}: {quote(travel)} is no way to travel.{choices}")

    def _choices(self) -> list[str]:
        return list(dict.fromkeys([*TRAVEL_MODES, *self._contents.profiles]))

    def _remark(self, vehicle: Fields, warning: str) -> None:
        self.remarks.setdefault(warning, []).append(vehicle)


def _await_roads(
    vehicles: list[Fields], profiles: dict[str, Fields], contents: Contents, notes: Notes
) -> None:
    names = {v["profile"] for v in vehicles if "roads" in profiles.get(v["profile"], ())}
    if not names:
        notes.warn("--roads was not used, since no vehicle goes by road. Say which do: --travel.")
    elif contents.distances is not None:
        raise InputError(
            "roads: the file already gives its own distances. Remove --roads, or give only the "
            "places, with their latitudes and longitudes."
        )
    elif not contents.is_geographic:
        advice = "Name their system with --crs." if contents.has_coordinates else "Give those."
        raise InputError(f"roads: the places have no latitudes and longitudes. {advice}")
    for name in names:
        profiles[name] = {"roads": profiles[name]["roads"]}


def drop_idle_speeds(vehicles: list[Fields], profiles: dict[str, Fields], notes: Notes) -> None:
    """Roads and tables of durations say how long each leg takes."""
    timed = [vehicle for vehicle in vehicles if is_timed(vehicle, profiles)]
    if idle := [vehicle for vehicle in timed if vehicle.pop("speed", 1) != 1]:
        notes.warn(
            f"The speed of {names_of(idle)} has no effect, since roads or a table of durations "
            "give the times."
        )


def is_timed(vehicle: Fields, profiles: dict[str, Fields]) -> bool:
    return bool(profiles.get(vehicle.get("profile") or "", {}).keys() & {"roads", "durations"})


def drop_unused_profiles(
    vehicles: list[Fields], profiles: dict[str, Fields], contents: Contents, notes: Notes
) -> None:
    unused = [name for name in profiles if all(each["profile"] != name for each in vehicles)]
    if lost := [quote(name) for name in unused if name in contents.profiles]:
        notes.warn(f"Left out the file's profile {listed(lost)}, by which no vehicle travels now.")
    for name in unused:
        del profiles[name]
