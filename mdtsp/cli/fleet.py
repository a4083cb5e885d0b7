"""`mdtsp fleet`."""


def fleet_command() -> None:
    """Find the fewest vehicles that finish by a deadline."""
    raise NotImplementedError
