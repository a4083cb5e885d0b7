"""Telling the user which places the roads serve badly, or not at all."""

from collections.abc import Callable, Mapping, Sequence

from mdtsp.problem import InputError, Instance, Position
from mdtsp.problem.errors import quote
from mdtsp.roads.snapping import FAR_FROM_ROAD, OUT_OF_REACH, Snap

_MISSES_ALL = 1_000  # metres; if no place has a road this near, the map is of somewhere else
_MOST_NAMED = 5


def check_coverage(
    instance: Instance, kind: str, snaps: Mapping[int, Snap], source: str
) -> list[str]:
    """Warnings on the places that vehicles of this kind may go to, or `InputError`."""
    homes, targets = (
        [(name, snaps[node]) for node, name in places.items()] for places in _places(instance, kind)
    )
    if not homes:
        return []
    served = sorted(homes + targets, key=lambda each: -each[1].metres)
    if (nearest := served[-1][1].metres) > _MISSES_ALL:
        raise InputError(
            f"{source}: its map misses the places: the nearest road for travel by {kind} is "
            f"{_length(nearest)} from any of them. Give a map that covers them, and check that "
            "latitude and longitude are not swapped."
        )
    for name, snap in homes:
        if snap.is_out_of_reach:
            raise InputError(
                f"{source}: {name} is {_length(snap.metres)} from the nearest road for travel by "
                f"{kind}. Move it, or give a map that covers it."
            )

    def warning(concerns: Callable[[Snap], bool], text: str, advice: str) -> list[str]:
        found = [(name, snap) for name, snap in served if concerns(snap)]
        return [f"{text}: {_listed(found)}. {advice}"] if found else []

    return [
        *warning(
            lambda snap: snap.is_out_of_reach,
            f"Out of reach by {kind}, being over {_length(OUT_OF_REACH)} from any road",
            f"Check the coordinates, and that {source} covers them.",
        ),
        *warning(
            lambda snap: snap.is_on_island and not snap.is_out_of_reach,
            f"No way by {kind} from the main network to roads that are cut off, as on an island",
            "To serve such a place from the main network, move it there.",
        ),
        *warning(
            lambda snap: snap.passes_over_road,
            f"Served by {kind} from the main network, since a nearer road is cut off from it",
            "The times leave out the rest of the way.",
        ),
        *warning(
            lambda snap: snap.metres > FAR_FROM_ROAD and not snap.is_out_of_reach,
            f"Far from any road for travel by {kind}",
            "The times go to the nearest road, and leave out the rest of the way.",
        ),
    ]


def _places(instance: Instance, kind: str) -> tuple[dict[int, str], dict[int, str]]:
    """By node, the names of the depots and ends, and of the targets."""
    fleet = {v.id: v for v in instance.vehicles if instance.profile_of(v).roads == kind}
    homes: dict[int, str] = {}
    for vehicle in fleet.values():
        for field, position in (("depot", vehicle.depot), ("end", vehicle.end)):
            if isinstance(position, Position) and position.node is not None:
                homes.setdefault(position.node, f"the {field} of {quote(vehicle.id)}")
    targets: dict[int, str] = {}
    for target in instance.targets:
        is_allowed = target.vehicles is None or not fleet.keys().isdisjoint(target.vehicles)
        if is_allowed and target.position.node is not None:
            targets.setdefault(target.position.node, quote(target.id))
    return homes, targets


def _listed(places: Sequence[tuple[str, Snap]]) -> str:
    named = ", ".join(
        name
        if snap.is_on_island and snap.metres <= FAR_FROM_ROAD
        else f"{name} ({_length(snap.metres)})"
        for name, snap in places[:_MOST_NAMED]
    )
    return named + (f" and {len(places) - _MOST_NAMED:,} more" if places[_MOST_NAMED:] else "")


def _length(metres: float) -> str:
    if metres < 1_000:
        return f"{metres:.0f} m"
    return f"{metres / 1_000:,.1f}".removesuffix(".0") + " km"
