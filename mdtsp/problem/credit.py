"""The credit that OpenStreetMap asks for, wherever its streets are shown or written."""

from collections.abc import Sequence

from mdtsp.problem.instance import Instance
from mdtsp.problem.routes import Route

AUTHOR = "OpenStreetMap contributors"
LICENCE = "https://www.openstreetmap.org/copyright"
LINKED = f'© <a href="{LICENCE}">OpenStreetMap</a> contributors'
PLAIN = f"Roads © {AUTHOR}, {LICENCE}"


def shows_streets(instance: Instance, routes: Sequence[Route]) -> bool:
    pairs = zip(instance.vehicles, routes, strict=False)
    return any(route.path and instance.profile_of(vehicle).roads for vehicle, route in pairs)
