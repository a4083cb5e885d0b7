"""What `search` returns, against independent answers."""

import itertools
import math
import random

import pytest

import mdtsp
from tests import oracle


def search(document, iterations=6000, **options):
    instance = mdtsp.Instance.from_dict(document)
    return mdtsp.solve(instance, "search", iterations=iterations, threads=1, **options)


def assert_no_reversal_helps(result):
    document = result.instance.to_dict()
    targets = {target["id"]: target for target in document["targets"]}
    for vehicle, route in zip(document["vehicles"], result.routes, strict=True):
        stops = [targets[name] for name in route.targets]
        for first, last in itertools.combinations(range(len(stops) + 1), 2):
            turned = stops[:first] + stops[first:last][::-1] + stops[last:]
            assert oracle.route_time(document, vehicle, turned) >= route.time * (1 - 1e-9)


@pytest.mark.parametrize("batch", range(4))
def test_tiny_instances_equal_brute_force(batch):
    for seed in range(75 * batch, 75 * (batch + 1)):
        document = oracle.random_document(seed)
        result, optimum = search(document), oracle.brute_force(document)
        if optimum is None:
            assert result.status in ("unknown", "infeasible"), seed
        else:
            assert result.makespan == pytest.approx(optimum, rel=1e-9), seed
            oracle.assert_valid(result)


@pytest.mark.parametrize(
    ("tie_break", "ranking"),
    [
        ("total_time", lambda times: [max(times), sum(times)]),
        ("balance", lambda times: sorted(times, reverse=True)),
    ],
)
def test_ties_are_broken_as_brute_force_breaks_them(tie_break, ranking):
    def rounded(times):
        return [round(time, 7) for time in ranking(times)]

    for seed in range(60):
        document = oracle.random_document(seed, targets=6, limits=False)
        best = min(map(rounded, oracle.valid_route_times(document)))
        times = [route.time for route in search(document, tie_break=tie_break).routes]
        assert rounded(times) == pytest.approx(best), seed


@pytest.mark.parametrize("kind", oracle.KINDS)
def test_no_route_can_be_shortened_by_two_opt_even_with_no_time_to_search(kind):
    for seed in range(3):
        result = search(oracle.random_document(seed, 50, [kind], limits=False), iterations=1)
        oracle.assert_valid(result)
        assert_no_reversal_helps(result)


@pytest.mark.parametrize("kind", ["planar", "grid", "rounded", "geographic"])
@pytest.mark.parametrize("threads", [1, 2])
def test_instances_too_large_for_a_table_get_valid_plans(kind, threads):
    document = oracle.random_document(5, 1200, [kind], limits=False)
    document["vehicles"] += [{**document["vehicles"][0], "id": f"extra{n}"} for n in range(3)]
    instance = mdtsp.Instance.from_dict(document)
    oracle.assert_valid(mdtsp.solve(instance, "search", iterations=6000, threads=threads))


@pytest.mark.parametrize("geographic", [False, True])
def test_a_large_ring_is_toured_in_order(geographic):
    """Points in convex position have one shortest tour: round the ring."""
    turns = [2 * math.pi * step / 1500 for step in range(1500)]
    names = ("lat", "lon") if geographic else ("x", "y")
    depot, *ring = [dict(zip(names, (math.sin(t), math.cos(t)), strict=True)) for t in turns]
    targets = [{"id": str(number), **point} for number, point in enumerate(ring)]
    vehicle = {"id": "A", "depot": depot}
    document = {"vehicles": [vehicle], "targets": random.Random(0).sample(targets, len(targets))}
    assert search(document).makespan == pytest.approx(oracle.route_time({}, vehicle, targets))


def test_the_short_route_is_shortened_when_a_far_target_sets_the_makespan():
    ring = [
        {"id": f"r{n}", "x": math.cos(n * math.pi / 20), "y": math.sin(n * math.pi / 20)}
        for n in range(1, 40)
    ]
    vehicles = [{"id": "A", "depot": {"x": 1, "y": 0}}, {"id": "B", "depot": {"x": 50, "y": 0}}]
    far = {"id": "far", "x": 150, "y": 0}
    result = search({"vehicles": vehicles, "targets": [*ring, far]})
    assert [route.time for route in result.routes] == pytest.approx(
        [80 * math.sin(math.pi / 40), 200]
    )


def test_with_no_plan_the_message_says_how_far_over_the_best_attempt_was():
    """Either target alone takes 8, and both take 16."""
    vehicle = {"id": "A", "depot": {"x": 0, "y": 0}, "max_time": 10}
    targets = [{"id": "east", "x": 4, "y": 0}, {"id": "west", "x": -4, "y": 0}]
    result = search({"vehicles": [vehicle], "targets": targets})
    assert (result.status, result.makespan) == ("unknown", None)
    assert '"A" takes 16, which is 6 over its max_time of 10' in result.message


def test_tight_limits_on_some_vehicles_are_met():
    """The limits come from a plan that is known to meet them."""
    document = mdtsp.generate(120, [1, 1, 1, 1], seed=3).to_dict()
    lopsided = search(mdtsp.generate(120, [1, 2, 1, 3], seed=3).to_dict(), iterations=20_000)
    for vehicle, route in zip(document["vehicles"], lopsided.routes, strict=True):
        vehicle["max_time"] = route.distance * 1.02
    oracle.assert_valid(search(document, iterations=40_000))


@pytest.mark.parametrize(("scale", "shift"), [(2.0**-20, 0), (2.0**30, 0), (1, 2.0**24)])
def test_quality_does_not_depend_on_units(scale, shift):
    document = mdtsp.generate(25, pinned=0.1, seed=2).to_dict()
    expected = search(document, iterations=40_000).makespan * scale
    for point in [*document["targets"], *(vehicle["depot"] for vehicle in document["vehicles"])]:
        point.update(x=point["x"] * scale + shift, y=point["y"] * scale + shift)
    assert search(document, iterations=40_000).makespan == pytest.approx(expected, rel=1e-8)


@pytest.mark.parametrize(("spread", "depot"), [(1e-300, 1e6), (1e-310, 0), (1e-9, 1e15)])
def test_absurd_scales_still_give_a_valid_plan(spread, depot):
    targets = [{"id": f"t{n}", "x": n * spread, "y": n * n % 7 * spread} for n in range(12)]
    vehicles = [{"id": name, "depot": {"x": depot, "y": 0}} for name in "AB"]
    result = search({"vehicles": vehicles, "targets": targets})
    assert sum(len(route.targets) for route in result.routes) == 12
    assert result.makespan == pytest.approx(2 * depot)
