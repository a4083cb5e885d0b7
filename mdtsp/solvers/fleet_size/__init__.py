"""The fewest vehicles that finish by a deadline."""

from mdtsp.problem import Instance


def fewest_vehicles(instance: Instance, deadline: float) -> object:
    raise NotImplementedError
