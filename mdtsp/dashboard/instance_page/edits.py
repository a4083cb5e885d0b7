"""Changes to an instance. Each returns a new one, or raises `InputError`."""

from collections.abc import Collection, Iterable, Mapping

from mdtsp.problem import InputError, Instance, Target, Vehicle
from mdtsp.problem.errors import quote


def pin(instance: Instance, chosen: Collection[int], vehicle: str | None) -> Instance:
    """Pin targets to a vehicle; or, given None, let any vehicle visit them."""
    targets = list(instance.targets)
    for index in chosen:
        targets[index] = targets[index]._replace(vehicles=None if vehicle is None else (vehicle,))
    return with_targets(instance, targets)


def remove(instance: Instance, chosen: Collection[int]) -> Instance:
    return with_targets(instance, _without(instance, chosen))


def make_depot(instance: Instance, target: int, vehicle: str) -> Instance:
    """The vehicle starts from this place, which is then no longer a target."""
    depot = instance.targets[target].position
    fleet = [own._replace(depot=depot) if own.id == vehicle else own for own in instance.vehicles]
    return _rebuilt(instance, fleet, _without(instance, [target]))


def with_targets(instance: Instance, targets: Iterable[Target]) -> Instance:
    return _rebuilt(instance, instance.vehicles, targets)


def with_vehicles(
    instance: Instance, vehicles: Collection[Vehicle], renamed: Mapping[str, str]
) -> Instance:
    """`renamed` maps the old id of each vehicle that stays to its new one."""
    targets = []
    for target in instance.targets:
        allowed = tuple(renamed[name] for name in target.vehicles or () if name in renamed)
        if target.vehicles and not allowed:
            raise InputError(
                f"Only {quote(target.vehicles[0])} may visit {quote(target.id)}. "
                "Unpin or remove that target before you remove the vehicle."
            )
        targets.append(target._replace(vehicles=allowed or None))
    return _rebuilt(instance, vehicles, targets)


def _without(instance: Instance, chosen: Collection[int]) -> list[Target]:
    gone = set(chosen)
    return [target for index, target in enumerate(instance.targets) if index not in gone]


def _rebuilt(
    instance: Instance, vehicles: Iterable[Vehicle], targets: Iterable[Target]
) -> Instance:
    extras = {"distances": instance.distances, "rounding": instance.rounding}
    return Instance.from_dict(
        {
            "name": instance.name,
            "vehicles": [vehicle.to_dict() for vehicle in vehicles],
            "targets": [target.to_dict() for target in targets],
            **{field: value for field, value in extras.items() if value is not None},
        }
    )
