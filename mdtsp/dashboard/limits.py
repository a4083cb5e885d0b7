"""What the host allows. Each field is set by an environment variable: `MDTSP_` and its name."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, fields
from functools import cache
from typing import Self

from mdtsp.environment import whole_number_variable
from mdtsp.problem import InputError, Instance
from mdtsp.problem.limits import MAX_TARGETS, MAX_VEHICLES
from mdtsp.processes import stall_seconds
from mdtsp.solvers.options import available_cores

_OPENSTREETMAP = "https://tile.openstreetmap.org/{z}/{x}/{y}.png"


@dataclass(frozen=True)
class Limits:
    # One visitor may use all workers but one, so the default lets them fill up to four cores.
    workers: int = min(available_cores(), 4) + 1
    max_targets: int = MAX_TARGETS
    max_vehicles: int = MAX_VEHICLES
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

    def check_size(self, instance: Instance) -> None:
        for noun, amount, most in (
            ("targets", len(instance.targets), self.max_targets),
            ("vehicles", len(instance.vehicles), self.max_vehicles),
        ):
            if amount > most:
                raise InputError(
                    f"The instance has {amount:,} {noun}, and this server allows {most:,}. "
                    "Make it smaller, or run mdtsp on your own computer."
                )


@cache
def host_limits() -> Limits:
    stall_seconds()  # a wrong value is reported now, with the others
    return Limits.from_environment(os.environ)


def map_tiles() -> str | None:
    """The URL pattern of the street map's tiles, unless the host has turned maps off."""
    tiles = os.environ.get("MDTSP_MAP_TILES") or _OPENSTREETMAP
    return None if tiles == "off" else tiles
