"""What the host allows. Each field is set by an environment variable: `MDTSP_` and its name."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, fields
from functools import cache
from typing import Self

from mdtsp.environment import whole_number_variable
from mdtsp.problem import InputError, Instance
from mdtsp.problem.limits import MAX_MATRIX_NODES, MAX_TARGETS, MAX_VEHICLES, MAX_ZONE_CORNERS
from mdtsp.processes import stall_seconds
from mdtsp.solvers.options import available_cores

_OPENSTREETMAP = "https://tile.openstreetmap.org/{z}/{x}/{y}.png"


@dataclass(frozen=True)
class Limits:
    # One visitor may use all workers but one, so the default lets them fill up to four cores.
    workers: int = min(available_cores(), 4) + 1
    max_targets: int = MAX_TARGETS
    max_vehicles: int = MAX_VEHICLES
    max_table_cells: int = 4 * MAX_MATRIX_NODES**2  # of all tables, given or to be worked out
    max_zone_corners: int = 4 * MAX_ZONE_CORNERS
    max_extract_mb: int = 50
    max_roads_seconds: int = 600  # of building a road network and fetching its times
    max_seconds: int = 600  # of one solve
    max_solves: int = 5_000  # in one job
    max_jobs: int = 50  # waiting or running
    max_jobs_per_visitor: int = 3
    max_visitors: int = 200  # remembered after they have left
    abandon_seconds: int = 120  # from a visitor's leaving to the end of their jobs
    forget_seconds: int = 12 * 3600  # and to the end of their state

    @classmethod
    def from_environment(cls, environment: Mapping[str, str]) -> Self:
        settings = {
            field.name: whole_number_variable(environment, f"MDTSP_{field.name.upper()}")
            for field in fields(cls)
        }
        return cls(**{name: value for name, value in settings.items() if value})

    def check_size(self, instance: Instance, road_users: Iterable[str] = ()) -> None:
        """`road_users` are those whose two tables have yet to be fetched."""
        corners = _corners_by_network(instance)
        cells = sum(table.size for table in instance.tables())
        if to_come := len(corners) + 2 * len(set(road_users)):
            cells += to_come * _place_count(instance) ** 2
        for noun, amount, most in (
            ("targets", len(instance.targets), self.max_targets),
            ("vehicles", len(instance.vehicles), self.max_vehicles),
            ("cells in its tables of travel", cells, self.max_table_cells),
            ("corners of zones to go round", sum(corners), self.max_zone_corners),
        ):
            if amount > most:
                raise InputError(
                    f"The instance has {amount:,} {noun}, and this server allows {most:,}. "
                    "Make it smaller, or run mdtsp on your own computer."
                )


def _corners_by_network(instance: Instance) -> list[int]:
    """Each profile with zones needs a table of ways round them; in wind, one for each airspeed."""
    corners = {}
    for vehicle in instance.vehicles:
        if (profile := instance.profile_of(vehicle)).zones:
            airspeed = vehicle.speed if profile.wind and profile.wind.speed else None
            corners[vehicle.profile, airspeed] = sum(map(len, profile.zones))
    return list(corners.values())


def _place_count(instance: Instance) -> int:
    homes = {at for own in instance.vehicles for at in (own.depot, own.end) if type(at) is not str}
    return len(homes | {target.position for target in instance.targets})


@cache
def host_limits() -> Limits:
    stall_seconds()  # a wrong value is reported now, with the others
    return Limits.from_environment(os.environ)


def host_roads() -> str | None:
    """The host's source of road times, as `--roads` takes it. Visitors never see it."""
    return os.environ.get("MDTSP_ROADS", "").strip() or None


def map_tiles() -> str | None:
    """The URL pattern of the street map's tiles, unless the host has turned maps off."""
    tiles = os.environ.get("MDTSP_MAP_TILES") or _OPENSTREETMAP
    return None if tiles == "off" else tiles
