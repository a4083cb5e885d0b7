"""What a pilot must know before flying any mission, and before flying these."""

from collections.abc import Iterator, Sequence

from mdtsp.formats.missions.writing.altitudes import Altitudes, able_to_fly
from mdtsp.formats.missions.writing.steps import Mission
from mdtsp.formats.missions.writing.zone_margin import MARGIN
from mdtsp.problem import Result
from mdtsp.problem.errors import listed, quote

NOT_PLANNED = (
    "Climbing, terrain and separation between vehicles are not planned. The files have been "
    "checked against the formats' loaders, not in flight. For Litchi no loader was available, so "
    "its files only follow its published columns and limits. All are for multicopters. Review each "
    "mission before you fly it."
)

_USUAL_CEILING = 120.0  # metres
_CLIMB, _DESCENT = 2.5, 1.5  # m/s, as is usual for a multicopter


def plan_warnings(
    result: Result, altitudes: Altitudes, missions: Sequence[Mission]
) -> Iterator[str]:
    """Those that hold in every format."""
    yield from _without_missions(result, altitudes, missions)
    if (highest := max(mission.altitude for mission in missions)) > _USUAL_CEILING:
        yield f"{highest:g} m is above the {_USUAL_CEILING:g} m that many countries allow."
    if short := [each for each in missions if _has_no_time_to_climb(each)]:
        yield (
            f"Climbing and descending take about {max(map(_vertical_time, short)):.1f} min, which "
            f"is more than the battery has to spare in {_names(short)}. Plan with a shorter "
            "endurance, unless it already leaves a reserve."
        )
    if hovering := [each for each in missions if not each.lands]:
        yield (
            f"An open route has no way home, and no landing: {_names(hovering)} will end hovering "
            "above the last target, where the pilot must take over."
        )
    if tight := [f"{leg} ({each.name})" for each in missions for leg in each.tight_legs]:
        yield (
            f"There is no room to keep {MARGIN:g} m from the zones {listed(tight)}. Such a leg "
            "goes as planned, perhaps along an edge, so a geofence may reject the mission or be "
            "breached. Move the place that is so near, or close the gap between the zones."
        )
    if any(each.profile.zones for each in missions):
        yield "A failsafe or a commanded return to home flies straight, through any zone."
    if any(each.profile.wind and each.profile.wind.speed for each in missions):
        yield "Each leg's ground speed is set for the planned wind. In another wind, plan again."


def _without_missions(
    result: Result, altitudes: Altitudes, missions: Sequence[Mission]
) -> Iterator[str]:
    able = {vehicle.id for vehicle in able_to_fly(result.instance)}
    flying = {mission.vehicle.id for mission in missions}
    by_reason: dict[str, list[str]] = {}
    for vehicle in result.instance.vehicles:
        if vehicle.id not in able:
            by_reason.setdefault("travelling by road or by a table", []).append(vehicle.id)
        elif vehicle.id not in altitudes:
            by_reason.setdefault("given no height", []).append(vehicle.id)
        elif vehicle.id not in flying:
            by_reason.setdefault("idle in this plan", []).append(vehicle.id)
    for reason, names in by_reason.items():
        yield f"No mission for {listed(list(map(quote, names)))}: {reason}."


def _vertical_time(mission: Mission) -> float:
    return mission.altitude * (1 / _CLIMB + 1 / _DESCENT) / 60


def _has_no_time_to_climb(mission: Mission) -> bool:
    return mission.sortie.spare is not None and mission.sortie.spare < _vertical_time(mission)


def _names(missions: Sequence[Mission]) -> str:
    return listed([mission.name for mission in missions])
