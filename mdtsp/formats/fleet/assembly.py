"""Joining a file's places with a fleet, from the file or from the options."""

from collections.abc import Iterator
from itertools import cycle, islice

from mdtsp.formats.contents import (
    Contents,
    Fields,
    Notes,
    named_position,
    numbered_fleet,
    position_of,
    with_vehicles,
)
from mdtsp.formats.fleet.depot_at import depot_at
from mdtsp.formats.fleet.nodes import homes_of
from mdtsp.formats.fleet.profiles import add_profiles
from mdtsp.formats.fleet.settings import set_vehicle_fields, with_service_time
from mdtsp.formats.limits import check_vehicle_count
from mdtsp.formats.options import ReadOptions
from mdtsp.problem import InputError
from mdtsp.problem.errors import counted, listed, quote, suggest


class _Places:
    """The file's places by id. One that becomes a depot or an end is no longer a target."""

    def __init__(self, contents: Contents) -> None:
        self._by_id = {place["id"]: place for place in (*contents.targets, *contents.depots)}
        self._targets = contents.targets
        self._claimed: set[int] = set()

    def claim(self, name: str, purpose: str = "depot") -> Fields:
        place = self._by_id.get(name) or self._by_id.get(_only_match(name, list(self._by_id)))
        if place is None:
            raise InputError(
                f"{purpose}: no place is named {quote(name)}.{suggest(name, self._by_id)} "
                f"The names are {listed([quote(known) for known in self._by_id])}."
            )
        self._claimed.add(id(place))
        return place

    def targets(self) -> list[Fields]:
        return [place for place in self._targets if id(place) not in self._claimed]

    def former_targets(self) -> list[Fields]:
        return [place for place in self._targets if id(place) in self._claimed]


def assemble(contents: Contents, name: str, options: ReadOptions, notes: Notes) -> Fields:
    """An instance document, in which any profile with `roads` but no table awaits it."""
    places = _Places(contents)
    named = [places.claim(depot) for depot in options.depot]
    named += [depot_at(text, contents, notes) for text in options.depot_at]
    vehicles = _fleet(contents, named, places, options, notes)
    check_vehicle_count(len(vehicles))
    for vehicle in vehicles:
        if isinstance(vehicle["depot"], str):
            vehicle["depot"] = named_position(places.claim(vehicle["depot"]))
        if isinstance(end := vehicle.get("end"), str) and end not in ("depot", "open"):
            vehicle["end"] = named_position(places.claim(end, "end"))
        vehicle |= {key: dict(position) for key, position in homes_of(vehicle)}
    set_vehicle_fields(vehicles, contents, options, notes)
    _warn_of_unused_depots(contents, vehicles, notes)
    _warn_of_former_targets(places.former_targets(), notes)
    targets = list(_with_known_vehicles(places.targets(), [each["id"] for each in vehicles]))

    document: Fields = {
        "name": (name if contents.name is None else contents.name)[:1000],
        "vehicles": vehicles,
        "targets": with_service_time(targets, contents, options, notes),
    }
    if contents.distances is not None:
        document["distances"] = contents.distances
    if (rounding := options.rounding or contents.rounding) not in (None, "none"):
        document["rounding"] = rounding
    if contents.units:
        document["units"] = contents.units
    add_profiles(document, contents, options, notes)
    return document


def _fleet(
    contents: Contents, named: list[Fields], places: _Places, options: ReadOptions, notes: Notes
) -> list[Fields]:
    own = [dict(vehicle) for vehicle in contents.vehicles]
    count = options.vehicles or (len(options.speeds) if len(options.speeds) > 1 else None)
    if not own or contents.copies_vehicle:  # no other list replaces a file's own fleet
        count = count or options.implied_count
    if own and count in (None, len(own)) and (len(own) >= len(named) or options.fleet is not None):
        homeless = [vehicle for vehicle in own if "depot" not in vehicle] or (own if named else [])
        _check_enough_vehicles(len(homeless), named)
        if homeless:
            depots = named or contents.depots or [_first_place(contents, places, notes)]
            for vehicle, depot in zip(homeless, cycle(depots)):
                vehicle["depot"] = named_position(depot)
        return own
    shared = {}
    if contents.copies_vehicle:
        shared = {field: value for field, value in own[0].items() if field != "id"}
    else:
        contents = with_vehicles(contents, [], notes)
    depots = named or contents.depots or _depots_of(own, places)
    depots = depots or [_first_place(contents, places, notes)]
    _check_enough_vehicles(count or len(named), named)
    wanted = [] if own else _vehicles_named_by(contents.targets)
    if len(wanted) == (count or max(len(wanted), len(depots))):
        notes.warn(
            f"The vehicles are those that the targets name: {listed([*map(quote, wanted)])}."
        )
        homes = map(named_position, cycle(depots))
        return [{"id": name, "depot": home} for name, home in zip(wanted, homes, strict=False)]
    if not own and not options.sets_fleet:
        notes.warn("No fleet was given, so each depot has one vehicle. Set it with --vehicles.")
    return numbered_fleet(islice(cycle(depots), count or len(depots)), **shared)


def _vehicles_named_by(targets: list[Fields]) -> list[str]:
    """None, where the targets only number them: the fleet is then v1, v2 and so on."""
    names = {name.casefold(): name for target in targets for name in target.get("vehicles", ())}
    check_vehicle_count(len(names))
    return [] if all(key.lstrip("v").isdecimal() for key in names) else sorted(names.values())


def _depots_of(vehicles: list[Fields], places: _Places) -> list[Fields]:
    given = [vehicle["depot"] for vehicle in vehicles if "depot" in vehicle]
    depots = [places.claim(depot) if isinstance(depot, str) else depot for depot in given]
    return list({_key(depot): depot for depot in depots}.values())


def _first_place(contents: Contents, places: _Places, notes: Notes) -> Fields:
    first = places.claim(contents.targets[0]["id"])
    notes.warn(
        f"No depot was named, so the first place, {quote(first['id'])}, is the depot. "
        "Name another with --depot or --depot-at."
    )
    return first


def _check_enough_vehicles(count: int, named: list[Fields]) -> None:
    if count < len(named):
        raise InputError(
            f"{len(named)} depots were named for {counted(count, 'vehicle')}. "
            "Give each depot at least one vehicle."
        )


def _warn_of_unused_depots(contents: Contents, vehicles: list[Fields], notes: Notes) -> None:
    """A place that the file gives only as a depot or an end does not become a target."""
    used = {_key(position) for vehicle in vehicles for _, position in homes_of(vehicle)}
    former = {
        _key(position): position.get("name") or f"{key} of {vehicle['id']}"
        for vehicle in reversed(contents.vehicles)
        for key, position in homes_of(vehicle)
    }
    unused = [depot["id"] for depot in contents.depots if _key(depot) not in used]
    used.update(map(_key, contents.depots))
    if unused := unused + [name for key, name in reversed(former.items()) if key not in used]:
        notes.warn(
            f"Depots with no vehicle were left out: {listed([*map(quote, unused)])}. "
            "To have one visited, list it as a target."
        )


def _warn_of_former_targets(places: list[Fields], notes: Notes) -> None:
    for field, what in (("service_time", "service time"), ("vehicles", "allowed vehicles")):
        if names := [quote(place["id"]) for place in places if place.get(field)]:
            notes.warn(f"Not used: the {what} of {listed(names)}, as a depot or an end has none.")


def _with_known_vehicles(targets: list[Fields], fleet: list[str]) -> Iterator[Fields]:
    """People write "van 1" for "Van 1", and "2" for the second of v1, v2 and v3."""
    known = {name: name for name in fleet}
    for target in targets:
        names = target.get("vehicles", ())
        for name in names:
            if name not in known:
                known[name] = _only_match(name, fleet) or _only_match(f"v{name}", fleet)
            if not known[name]:
                raise InputError(
                    f"target {quote(target['id'])}: unknown vehicle {quote(name)}."
                    f"{suggest(name, fleet)} The vehicles are {listed([*map(quote, fleet)])}. "
                    "Give a fleet that has it, or ignore a table's column with --column vehicles=."
                )
        yield {**target, "vehicles": [known[name] for name in names]} if names else dict(target)


def _only_match(name: str, known: list[str]) -> str:
    matches = [each for each in known if each.casefold() == name.strip().casefold()]
    return matches[0] if len(matches) == 1 else ""


def _key(place: Fields) -> str:
    return repr(position_of(place))
