"""A given plan's result: its times, with no claim about how good it is."""

from collections.abc import Iterator
from itertools import pairwise

from mdtsp.problem import InputError, Instance, Result, Travel
from mdtsp.problem.errors import listed, quote
from mdtsp.problem.given_plan import GivenPlan, InvalidPlan, broken_rules
from mdtsp.problem.immutable import FrozenDict
from mdtsp.problem.road_paths import with_road_paths
from mdtsp.problem.routes import routes_of
from mdtsp.problem.travel import RETURN
from mdtsp.solvers.run import library_versions
from mdtsp.solvers.splitting import split
from mdtsp.solvers.tolerances import loosened

METHOD = "given"
_MOST_RETURNS_NAMED = 20


def evaluated(instance: Instance, given: GivenPlan, earlier: Result | None = None) -> Result:
    """Raise `InvalidPlan` if it breaks a rule. An `earlier` result may know its legs' paths."""
    if given.saved and not given.saved.routes:
        raise InputError(
            f"{given.source or 'The result'} holds no plan. {given.saved.message or ''}"
        )
    travel = Travel(instance)
    if rules := broken_rules(travel, given):
        raise InvalidPlan(rules, given.source, [*_returns_to_add(travel, given), *given.warnings])
    result = Result(
        instance=instance,
        method=METHOD,
        seed=0,
        status="feasible",
        stopped_by="finished",
        routes=routes_of(travel, given.plan),
        lower_bound=None,
        seconds=0.0,
        warnings=tuple(given.warnings),
        options=FrozenDict({"read_as": "; ".join(given.understood)} if given.understood else {}),
        versions=library_versions(),
    )
    return with_road_paths(result, given.saved or earlier)


def _returns_to_add(travel: Travel, given: GivenPlan) -> Iterator[str]:
    """Advice only: a plan is never changed to make it valid."""
    targets = travel.instance.targets
    for vehicle, route in enumerate(given.plan):
        if (travel.sortie_times(vehicle, route) <= loosened(travel.endurance[vehicle])).all():
            continue
        legs = pairwise(split(travel, vehicle, route))
        if names := [quote(targets[last].id) for last, stop in legs if stop == RETURN]:
            yield (
                f"In this order, {quote(travel.instance.vehicles[vehicle].id)} keeps within its "
                f"endurance if it returns after {listed(names, _MOST_RETURNS_NAMED)}. Write a "
                'return as a stop named "depot", or as 0 in a VRPLIB solution.'
            )
