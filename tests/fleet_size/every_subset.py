"""Small mixed fleets, and the answers that brute force on every subset of their vehicles gives."""

import itertools
import math
import random

import pytest

import mdtsp
from tests import oracle

_SLACK = 1 + 1e-10  # by which a plan may pass its deadline


def mixed_fleet(seed, most_targets=5):
    """Every field, with up to five vehicles: some identical, and some only better or worse."""
    draw = random.Random(f"fleet {seed}")
    targets = min(most_targets, draw.choice([1, 2, 3, 4, 4, 5, 5, 5]))
    document = oracle.random_document(seed, targets, limits=draw.random() < 0.5)
    vehicles = document["vehicles"]
    while len(vehicles) < draw.randint(3, 5):
        place = draw.choice(document["targets"])
        depot = {key: place[key] for key in ("x", "y", "lat", "lon", "node") if key in place}
        vehicles.append({**draw.choice(vehicles), "depot": depot, "id": f"v{len(vehicles)}"})
    if draw.random() < 0.5:
        document = oracle.with_mixed_travel(document, seed)
    if draw.random() < 0.5:
        document = oracle.with_shifts(document, seed)
    if len(vehicles) < 5 and draw.random() < 0.7:
        original = draw.choice(vehicles)
        changes = [{}, {"start_time": 3}, {"max_targets": 2}, {"endurance": 45}, {"end": "open"}]
        vehicles.append({**original, **draw.choice(changes), "id": "copy"})
        for target in document["targets"]:
            if original["id"] in target.get("vehicles", ()) and draw.random() < 0.7:
                target["vehicles"].append("copy")
    return document


def optimum_by_fleet(document):
    """By the ids of each subset: its least makespan, which is infinite where it has no plan."""
    vehicles, optima = document["vehicles"], {}
    for size in range(1, len(vehicles) + 1):
        for fleet in itertools.combinations(vehicles, size):
            optimum = oracle.brute_force({**document, "vehicles": list(fleet)})
            optima[tuple(each["id"] for each in fleet)] = math.inf if optimum is None else optimum
    return optima


def optimum_by_size(optima):
    """With at most one vehicle, at most two, and so on."""
    sizes = range(1, max(map(len, optima)) + 1)
    return [min(best for fleet, best in optima.items() if len(fleet) <= size) for size in sizes]


def telling_deadlines(optima):
    """At each size's optimum, a hair before it, well before it, and after all."""
    steps = {each for each in optimum_by_size(optima) if 0 < each < math.inf}
    shifted = (step * factor for step in steps for factor in (1, 1 - 1e-8, 0.9))
    return sorted({*shifted, 2 * max(steps, default=50)})


def assert_agrees(document, optima, deadline, **options):
    """Everything that the answer says is right, and proved. Returns the answer."""
    answer = mdtsp.fewest_vehicles(mdtsp.Instance.from_dict(document), deadline, **options)
    by_size, result = optimum_by_size(optima), answer.result
    fewest = next((n for n, best in enumerate(by_size, 1) if best <= deadline * _SLACK), None)
    assert (answer.count, answer.least_possible) == (fewest, fewest or len(by_size) + 1)
    assert answer.is_proved and answer.stopped_by == "proof"
    for size, best in zip(answer.sizes, by_size, strict=True):
        assert size.lower_bound <= best * (1 + 1e-9)
        assert size.makespan is None or size.makespan >= optima[size.vehicles] * (1 - 1e-9)
    if by_size[-1] == math.inf:
        assert (result.status, answer.late_by) == ("infeasible", None) and result.message
        return answer
    oracle.assert_valid(result)
    allowed = {target["id"]: target.get("vehicles") for target in document["targets"]}
    for route in result.routes:
        assert all(route.vehicle in (allowed[name] or [route.vehicle]) for name in route.targets)
    assert mdtsp.Result.from_dict(result.to_dict()).makespan == result.makespan
    if fewest:
        assert len(answer.vehicles) == fewest and result.makespan <= deadline * _SLACK
        assert result.makespan == pytest.approx(optima[answer.vehicles], rel=2e-6)
    else:
        assert result.makespan == pytest.approx(by_size[-1], rel=2e-6)
        assert answer.late_by == pytest.approx(result.makespan - deadline)
        assert answer.least_late_by == pytest.approx(answer.late_by, abs=2e-6 * by_size[-1])
    return answer
