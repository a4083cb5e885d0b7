"""Each reason for an idle vehicle must be true, by the oracle's times."""

from dataclasses import replace

import pytest

import mdtsp
from mdtsp import Instance
from mdtsp.cli.summary import summary
from mdtsp.solvers.idle_vehicles import why_idle
from tests.charts.plans import result_of
from tests.oracle import brute_force, mixed_document

HOME = {"x": 0, "y": 0}
HINT = "--tie-break balance"


def with_spare(pinned=False, **spare):
    """A takes 200 for the far target, whatever is done. B takes 40 for both near ones."""
    places = {"far": (100, 0), "west": (-10, 0), "further west": (-20, 0)}
    pins = {"vehicles": ["A", "B"]} if pinned else {}
    fleet = [{"id": "A", "depot": HOME}, {"id": "B", "depot": HOME}]
    document = {
        "vehicles": [*fleet, {"id": "C", "depot": HOME, **spare}],
        "targets": [{"id": name, "x": x, "y": y, **pins} for name, (x, y) in places.items()],
    }
    return result_of(Instance.from_dict(document), [(0,), (1, 2), ()], 200, "optimal")


@pytest.mark.parametrize(
    ("spare", "reason"),
    [
        ({"pinned": True}, "every target is pinned to other vehicles."),
        ({"max_targets": 0}, "a max_targets of 0 allows it none."),
        ({"endurance": 19}, "every target is out of reach for it within the endurance."),
        ({"max_time": 19}, "every target is out of reach for it within the max_time."),
        ({"speed": 0.09}, "even one target would take it longer than this whole plan."),
        (
            {"start_time": 181},
            "the late start leaves it no time for a target before this plan ends.",
        ),
        # It could work, but would be slower than B is with both.
        ({"speed": 0.4}, "no plan that uses it finishes sooner."),
    ],
)
def test_the_cause_is_named_and_even_routes_are_not_offered_in_vain(spare, reason):
    assert why_idle(with_spare(**spare)) == [f'"C" has no targets: {reason}']


def test_even_routes_are_offered_where_they_put_the_vehicle_to_work():
    instance = with_spare(speed=1.0, depot={"x": -20, "y": 12}).instance
    thrifty = mdtsp.solve(instance)
    assert [len(route.targets) for route in thrifty.routes].count(0) == 1
    assert summary(thrifty).endswith(f"To share the work more evenly, solve with {HINT}.\n")
    assert why_idle(mdtsp.solve(instance, tie_break="balance")) == []
    assert HINT not in why_idle(replace(thrifty, options={"tie_break": "balance"}))[0]
    assert f"by auto with {HINT}" in why_idle(replace(thrifty, method="milp"))[0]


def test_only_a_proved_plan_claims_that_no_plan_is_faster():
    unproved = replace(with_spare(speed=0.4), status="feasible", lower_bound=None)
    assert why_idle(unproved) == ['"C" has no targets: no faster plan that uses it was found.']


def test_a_given_plan_claims_no_search():
    given = mdtsp.evaluate(with_spare().instance, {"A": ["far"], "B": ["west", "further west"]})
    assert why_idle(given) == ['"C" has no targets: the plan was given so.']


def test_a_large_fleet_gets_one_sentence_and_no_targets_get_none():
    instance = mdtsp.generate(targets=1, speeds=[1] * 200, shared_depot=200)
    (sentence,) = why_idle(result_of(instance, [(0,)] + [()] * 199))
    assert sentence.endswith("194 more have no targets: every target has a vehicle to itself.")
    assert why_idle(result_of(mdtsp.generate(targets=0), [()] * 3)) == []


def test_an_obstacle_holds_against_trying_every_plan():
    """Pinning any target to a vehicle that is said to be of no use must make the optimum worse."""
    checked = 0
    for seed in range(60):
        document = mixed_document(seed, targets=3)
        result = mdtsp.solve(Instance.from_dict(document), threads=1)
        for sentence in why_idle(result):
            assert "not the fastest" not in sentence
            if not any(cause in sentence for cause in ("reach", "even one", "late start")):
                continue
            name = sentence.split('"')[1]
            for target in document["targets"]:
                if name in (target.get("vehicles") or [name]):
                    pinned = {**target, "vehicles": [name]}
                    targets = [pinned if each is target else each for each in document["targets"]]
                    forced = brute_force({**document, "targets": targets})
                    assert forced is None or forced > result.makespan, (seed, sentence)
                    checked += 1
    assert checked > 20
