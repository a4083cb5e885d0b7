"""A plan's missions as files, in any of the formats."""

import textwrap
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from mdtsp.formats.files import zip_of
from mdtsp.formats.missions.writing import litchi, qgc_plan, waypoints
from mdtsp.formats.missions.writing.altitudes import Altitudes
from mdtsp.formats.missions.writing.cautions import NOT_PLANNED, plan_warnings
from mdtsp.formats.missions.writing.file_names import file_name, safe_part, vehicle_parts
from mdtsp.formats.missions.writing.steps import Mission, missions_of
from mdtsp.problem import InputError, Instance, Result, Vehicle
from mdtsp.problem.errors import counted


class MissionFormat(NamedTuple):
    label: str
    suffix: str
    write: Callable[[Mission], bytes]  # raises `InputError` beyond the format's limits
    warnings: Callable[[Sequence[Mission]], Iterable[str]]
    check_vehicle: Callable[[Vehicle], None] | None = None

    def check_fleet(self, instance: Instance, altitudes: Altitudes) -> None:
        """Refuse now what no plan could change."""
        for vehicle in instance.vehicles:
            if self.check_vehicle and vehicle.id in altitudes:
                self.check_vehicle(vehicle)


MISSION_FORMATS = (
    MissionFormat("QGroundControl", ".plan", qgc_plan.write, qgc_plan.warnings),
    MissionFormat("Mission Planner", ".waypoints", waypoints.write, waypoints.warnings),
    MissionFormat("Litchi", ".litchi.csv", litchi.write, litchi.warnings, litchi.check_vehicle),
)


class Packed(NamedTuple):
    data: bytes
    warnings: list[str]


class MissionSet:
    """At least one mission, or `InputError`."""

    def __init__(self, result: Result, altitudes: Altitudes) -> None:
        self._result, self._altitudes = result, altitudes
        self._parts = vehicle_parts([vehicle.id for vehicle in result.instance.vehicles])
        self.missions = missions_of(result, altitudes)
        if not self.missions:
            raise InputError("there is no mission, since no vehicle that flies has any work.")

    def files(self, stem: str, kind: MissionFormat) -> dict[str, bytes]:
        """By name: every mission, or `InputError`."""
        kind.check_fleet(self._result.instance, self._altitudes)
        return {self._name(stem, each, kind.suffix): kind.write(each) for each in self.missions}

    def warnings(self, kinds: Iterable[MissionFormat]) -> list[str]:
        shared = plan_warnings(self._result, self._altitudes, self.missions)
        own = (warning for kind in kinds for warning in kind.warnings(self.missions))
        return list(dict.fromkeys([*shared, *own]))

    def zipped(self, stem: str, kinds: Sequence[MissionFormat]) -> Packed:
        """With a note for the pilot. Of several formats, one that refuses is left out."""
        stem = safe_part(stem, "mission")
        files: dict[str, bytes] = {}
        written, refusals = [], {}
        for kind in kinds:
            try:
                files |= self.files(stem, kind)
                written.append(kind)
            except InputError as error:
                refusals[kind] = error
        if not written:
            raise refusals[kinds[0]]
        warnings = [f"Left out the {kind.label} files: {why}" for kind, why in refusals.items()]
        warnings += self.warnings(written)
        return Packed(zip_of({"README.txt": self._note(stem, warnings), **files}), warnings)

    def _name(self, stem: str, mission: Mission, suffix: str) -> str:
        return file_name(stem, self._parts[mission.vehicle.id], mission.sortie.number, suffix)

    def _note(self, stem: str, warnings: Sequence[str]) -> bytes:
        paragraphs = [textwrap.fill(each, 78) for each in (NOT_PLANNED, *warnings)]
        sorties = (f"{self._name(stem, each, '')}\n  {described(each)}" for each in self.missions)
        text = "\n\n".join(["Read this before flying.", *paragraphs, "\n".join(sorties)])
        return f"{text}\n".encode(errors="replace")


def described(mission: Mission) -> str:
    sortie = mission.sortie
    spare = "" if sortie.spare is None else f" with {sortie.spare:.1f} to spare"
    return (
        f"{mission.name}: {counted(sortie.target_count, 'target')} at {mission.altitude:g} m, "
        f"leaving at minute {sortie.departure:.1f}, for {sortie.time:.1f} min{spare}"
    )
