"""Which network each vehicle travels on."""

import numpy as np

from mdtsp.problem.instance import Instance
from mdtsp.problem.polygons import points_of
from mdtsp.problem.position import Position
from mdtsp.problem.profile import Profile
from mdtsp.problem.travel.network import Network, Numbers, Stops
from mdtsp.problem.travel.straight import Straight
from mdtsp.problem.travel.tables import Table
from mdtsp.problem.travel.wind import InWind
from mdtsp.problem.travel.zones import RoundZones


def stops_at(instance: Instance, positions: list[Position]) -> Stops:
    is_open_end = np.zeros(len(positions), dtype=bool)
    is_open_end[-len(instance.vehicles) :] = [each.end == "open" for each in instance.vehicles]
    has_nodes = positions[0].node is not None
    return Stops(
        points_of(() if instance.kind == "matrix" else positions),
        np.array([position.node for position in positions] if has_nodes else (), dtype=np.int64),
        is_open_end,
        instance.kind == "geographic",
    )


def networks_of(instance: Instance, stops: Stops) -> tuple[list[Network], Numbers]:
    networks: list[Network] = []
    numbers: dict[object, int] = {}
    chosen = []
    for vehicle in instance.vehicles:
        profile = instance.profile_of(vehicle)
        wind = profile.wind if profile.wind and profile.wind.speed else None
        # Times in wind are not proportional to speed, so each airspeed has a network of its own.
        key = vehicle.profile if profile.tables() else (profile.zones, wind, wind and vehicle.speed)
        if key not in numbers:
            numbers[key] = len(networks)
            networks.append(_network(instance, stops, profile, vehicle.speed))
        chosen.append(numbers[key])
    return networks, np.array(chosen)


def _network(instance: Instance, stops: Stops, profile: Profile, speed: float) -> Network:
    if profile.durations is not None:
        return Table(stops, profile.durations, profile.distances)
    distances = instance.distances if profile.distances is None else profile.distances
    if distances is not None:
        return Table(stops, distances, distances)
    space = Straight(stops, instance.rounding)
    if profile.wind and profile.wind.speed:
        corners = points_of([corner for zone in profile.zones for corner in zone])
        space = InWind(stops, profile.wind, speed, corners)
    return RoundZones(space, profile.zones) if profile.zones else space
