"""A result in words, for a person at a terminal."""

from collections.abc import Sequence

from mdtsp.formats.writers.bound_words import explained_bound, most_excess
from mdtsp.formats.writers.travel_words import how_it_travels
from mdtsp.problem import Result, Vehicle
from mdtsp.problem.errors import counted, listed
from mdtsp.problem.itinerary import Itinerary, itineraries
from mdtsp.solvers.idle_vehicles import why_idle

_MOST_STOPS_SHOWN = 40
_MOST_SORTIES_SHOWN = 20
_SORTIE_DIGITS = 4


def headline(result: Result) -> str:
    ending = f"({result.method}, {result.seconds:.2f} s, stopped by: {result.stopped_by})"
    if result.makespan is None:
        return f"No plan: {result.status} {ending}."
    quality = "feasible"
    if result.status == "optimal":
        quality = "proved optimal"
    elif result.lower_bound:
        quality = f"at most {most_excess(result.makespan, result.lower_bound, 2)}"
    return f"Makespan {time_text(result, result.makespan)}, {quality} {ending}."


def summary(result: Result) -> str:
    return f"{headline(result)}\n{_details(result)}"


def given_plan_summary(result: Result) -> str:
    """Nothing was solved, so there is no method, running time or ending to tell of."""
    makespan = time_text(result, result.makespan or 0.0)
    return f"The plan is valid: its makespan is {makespan}.\n{_details(result)}"


def _details(result: Result) -> str:
    lines = []
    if explained := explained_bound(result):
        bound, basis = explained
        lines.append(f"  lower bound {time_text(result, bound)}: {basis}")
    lines += [
        f"  after {stage.name}: {time_text(result, stage.makespan)}" for stage in result.stages
    ]
    for itinerary in itineraries(result.instance, result.routes):
        lines += _route_lines(result, itinerary)
    return "".join(f"{line}\n" for line in [*lines, *why_idle(result)])


def _route_lines(result: Result, itinerary: Itinerary) -> list[str]:
    vehicle, route, start = itinerary.vehicle, itinerary.route, itinerary.stops[0].departure
    who = vehicle.id + _named_ends(vehicle)
    if vehicle.profile is not None:
        who += f" ({how_it_travels(result.instance, vehicle)})"
    timing = f"takes {time_text(result, route.time)}"
    if start:
        timing = f"is out from {time_text(result, start)} until {time_text(result, route.time)}"
    line = f"{who} {timing} for {counted(len(route.targets), 'target')}"
    if not route.sorties:
        return [line + _visits(route.targets)]
    lines = [f"{line} in {counted(len(route.sorties), 'sortie')}"]
    for sortie, targets in zip(
        itinerary.sorties[:_MOST_SORTIES_SHOWN], route.sorties, strict=False
    ):
        leaves, time, spare = (
            time_text(result, each, _SORTIE_DIGITS)
            for each in (sortie.departure, sortie.time, sortie.spare or 0.0)
        )
        figures = f"leaves at {leaves} and takes {time}, with {spare} to spare"
        lines.append(f"  sortie {sortie.number} {figures}{_visits(targets)}")
    if (more := len(route.sorties) - _MOST_SORTIES_SHOWN) > 0:
        lines.append(f"  and {more:,} more, which a stop list shows")
    return lines


def _visits(targets: Sequence[str]) -> str:
    return f": {listed(targets, _MOST_STOPS_SHOWN)}" if targets else ""


def _named_ends(vehicle: Vehicle) -> str:
    ends = (("from", vehicle.depot_name), ("to", vehicle.end_name))
    return "".join(f" {word} {name}" for word, name in ends if name)


def time_text(result: Result, time: float, digits: int = 7) -> str:
    unit = result.instance.time_unit
    number = f"{time:.0f}" if 10**digits <= time < 1e15 else f"{time:.{digits}g}"
    if unit == "s" and time >= 60:
        return f"{number} s ({_in_hours_and_minutes(time)})"
    return f"{number} {unit}" if unit else number


def _in_hours_and_minutes(seconds: float) -> str:
    if seconds < 3600:
        return "{} min {} s".format(*divmod(round(seconds), 60))
    return "{} h {} min".format(*divmod(round(seconds / 60), 60))
