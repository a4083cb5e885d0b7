"""A plan's times, or every rule that it breaks."""

import json
import math
import pickle
import random

import numpy as np
import pytest

import mdtsp
from mdtsp.formats import EXPORTS
from tests import oracle
from tests.plans.support import faults_of, on_a_line, orders

QUICK = {"method": "search", "iterations": 1, "threads": 1}


def random_sorties(document, draw):
    """By vehicle. Now and then a target goes to one that may not visit it."""
    names = [vehicle["id"] for vehicle in document["vehicles"]]
    plan = {name: [[]] for name in names}
    for target in draw.sample(document["targets"], len(document["targets"])):
        name = draw.choice(target.get("vehicles", names) if draw.random() < 0.9 else names)
        has_battery = "endurance" in document["vehicles"][names.index(name)]
        if plan[name][-1] and draw.random() < (0.6 if has_battery else 0.03):
            plan[name].append([])
        plan[name][-1].append(target)
    return plan


def forms_of(document, sorties):
    named = {v: [[t["id"] for t in each] for each in own] for v, own in sorties.items()}
    flat = {v: [n for each in own for n in ("depot", *each)][1:] for v, own in named.items()}
    number = {target["id"]: n for n, target in enumerate(document["targets"], 1)} | {"depot": 0}
    yield named
    yield flat
    yield [[[number[name] - 1 for name in each] for each in own] for own in named.values()]
    lines = (" ".join(str(number[name]) for name in route) for route in flat.values())
    yield "".join(f"Route #{n}: {line}\n" for n, line in enumerate(lines, 1)).encode()
    yield ("vehicle,stop\n" + "".join(f"{v},{n}\n" for v in flat for n in flat[v])).encode()
    rows = (f"{v};{k};{n}\n" for v in named for k, own in enumerate(named[v], 1) for n in own)
    yield ("Vehicle;Sortie;Target\n" + "".join(rows)).encode()


@pytest.mark.parametrize("first_seed", [0, 40, 80])
def test_every_form_agrees_with_the_oracle(first_seed):
    verdicts = []
    for seed in range(first_seed, first_seed + 40):
        document = oracle.mixed_document(seed)
        instance = mdtsp.Instance.from_dict(document)
        sorties = random_sorties(document, random.Random(seed))
        times = [oracle.Timer(document, v).finish(sorties[v["id"]]) for v in document["vehicles"]]
        barred = [
            (name, target["id"])
            for name, own in sorties.items()
            for target in sum(own, [])  # noqa: RUF017
            if name not in target.get("vehicles", [name])
        ]
        verdicts.append(is_valid := max(times) < math.inf and not barred)
        for plan in forms_of(document, sorties):
            if is_valid:
                result = mdtsp.evaluate(instance, plan)
                assert [route.time for route in result.routes] == pytest.approx(times, rel=1e-7)
                continue
            faults = faults_of(instance, plan)
            limits = [fault for fault in faults if "may not visit" not in fault]
            assert len(faults) - len(limits) == len(barred)
            for name, time in zip(sorties, times, strict=True):
                assert any(f'ehicle "{name}"' in fault for fault in limits) == (time == math.inf)
        if is_valid:
            oracle.assert_valid(result)
            assert mdtsp.Result.from_dict(json.loads(json.dumps(result.to_dict()))) == result
            saved = [EXPORTS[suffix].write(result) for suffix in (".csv", ".xlsx", ".json")]
            for plan in (*saved, result, result.routes, result.stops(), result.to_dict()):
                again = mdtsp.evaluate(instance, plan)
                assert (again.routes, again.warnings) == (result.routes, ())
    assert 8 < sum(verdicts) < 32


@pytest.mark.parametrize("names", [(), ("a",)])
def test_it_claims_nothing_even_of_the_only_plan(names):
    result = mdtsp.evaluate(on_a_line(names, Van={}), [names])
    assert (result.status, result.lower_bound, result.gap) == ("feasible", None, None)
    assert (result.method, result.makespan) == ("given", 2 * len(names))


def test_every_broken_rule_is_listed_with_its_place():
    document = on_a_line(
        ["Mast", "Lock", "Pump", "Weir", "Mill"],
        Van={"max_time": 5, "max_targets": 1},
        Drone={"endurance": 7},
    ).to_dict()
    document["targets"][1]["vehicles"] = ["Van"]
    plan = b"vehicle,stop\nVan,Mast\nVan,Pump\nDrone,Lock\nDrone,depot\nDrone,Weir\nDrone,Mast\n"
    assert faults_of(mdtsp.Instance.from_dict(document), plan + b"Drone,Mil\nVann,Lock") == [
        'Row 9: there is no vehicle "Vann". Did you mean "Van"?',
        'Row 8: there is no target "Mil". Did you mean "Mill"?',
        'Row 2 to row 3: vehicle "Van" visits 2 of the targets, and its max_targets is 1.',
        'Row 2 to row 3: vehicle "Van" takes 6, which is 1 over its max_time of 5.',
        'Row 5 to row 7: vehicle "Drone" takes 8 for sortie 2, which is 1 over its endurance of 7.',
        'Row 2, row 7: target "Mast" is visited 2 times.',
        'Row 4: vehicle "Drone" may not visit target "Lock". It allows "Van".',
        'Target "Mill" is not visited.',
    ]


def test_no_way_hides_no_other_fault_and_is_not_made_up():
    distances = [[0, 1, 9], [1, 0, None], [9, 1, 0]]
    instance = mdtsp.Instance.from_arrays([1, 2], 0, distances=distances, endurance=10)
    faults = faults_of(instance, [[["t1", "t2"], ["t2"]]])
    assert "no way" in faults[0] and "18 for sortie 2" in faults[1]
    assert len(faults_of(instance, [["t1", "lunch", "t2"]])) == 1


def test_missing_returns_are_suggested_and_never_added():
    instance = on_a_line(Drone={"endurance": 9, "turnaround": 3})
    with pytest.raises(mdtsp.InputError, match=r'(?s)over its endurance.*returns after "[ab]"'):
        mdtsp.evaluate(instance, [["c", "b", "a", "d"]])
    assert mdtsp.evaluate(instance, [["c", "b", "a", "depot", "d"]]).makespan == 6 + 3 + 8


@pytest.mark.parametrize(
    ("vehicle", "route", "time", "warning"),
    [
        ({}, ["depot", "a", "depot"], 2, None),
        ({"depot": {"name": "Yard", "x": 0, "y": 0}}, ["yard", "a", "Yard"], 2, None),
        ({}, ["HQ", "a", "HQ"], 2, "for its depot"),
        ({"end": "open"}, ["depot", "a", "depot"], 1, "does not end at its depot"),
        ({"end": {"x": 5, "y": 0}}, ["a", "end"], 5, None),
        ({"end": {"x": 5, "y": 0}, "endurance": 5, "turnaround": 1}, [["a"], []], 8, None),
        ({"end": {"x": 5, "y": 0}, "endurance": 5}, ["a", "depot", "end"], 7, None),
        ({"endurance": 5, "turnaround": 1}, [[], ["a"], []], 2, "no targets"),
    ],
)
def test_depots_and_ends_among_the_stops(vehicle, route, time, warning):
    result = mdtsp.evaluate(on_a_line("a", Van=vehicle), [route])
    assert result.makespan == time
    assert warning in result.warnings[0] if warning else not result.warnings


def test_a_target_may_be_called_depot():
    instance = on_a_line(["depot", "end"], Van={})
    result = mdtsp.evaluate(instance, ["end", "depot"])
    assert result.routes[0].targets == ("end", "depot")
    assert mdtsp.evaluate(instance, result.stops()).routes == result.routes


@pytest.mark.parametrize(
    ("names", "plan", "van", "is_warned"),
    [
        ("abc", [np.array([2, 0]), np.array([1.0])], ["c", "a"], False),
        ("123", [[3, 1], [2]], ["3", "1"], False),
        ("123", [[2, 0], [1]], ["3", "1"], True),
        ("201", [[2, 0], [1]], ["2", "0"], False),
        ("abc", {0: ["c", "a"], 1: iter("b")}, ["c", "a"], True),
        ("abc", {2: ["b"], 1: ["c", "a"]}, ["c", "a"], True),
        ("abc", {"van": ["C", "a", "b"], "Bike": None}, ["c", "a", "b"], True),
        ("abc", [["c", "a", "b"]], ["c", "a", "b"], True),
    ],
)
def test_numbers_and_spellings_in_lists(names, plan, van, is_warned):
    result = mdtsp.evaluate(on_a_line(names), plan)
    assert (orders(result)["Van"], bool(result.warnings)) == (van, is_warned)


@pytest.mark.parametrize(
    ("plan", "message"),
    [
        (None, "a plan must be"),
        (np.array(3), "a plan must be"),
        (["a", "b"], "not one flat list"),
        ([{"a", "b"}, []], "in order"),
        ({"Van": "ab"}, "must be a list"),
        ([[0, 1], [4]], "no target 4"),
        ([[-1]], "no target -1"),
        ([[True, None, 1.5, math.nan, [["a"]]]], "id or index"),
        ([["a"], ["b"], ["c"]], "route 3, but the instance has 2 vehicles"),
        ({"Van": ["a"], "van": ["b"]}, "has a route already"),
        ([], '"b" is not visited'),
        ("missing.csv", "cannot read it"),
        (b"", "empty"),
        (b"<gpx><a></a></gpx>", "XML"),
        (b'{"vehicles": [], "targets": []}', "an instance, not a plan"),
        (b'{"format": "mdtsp-result", "routes": [{"targets": 3}, 7]}', "must be a list"),
        (b"name,x,y\na,1,0\nb,2,0", "no column of vehicles"),
    ],
)
def test_what_is_no_plan_is_refused_clearly(plan, message):
    with pytest.raises(mdtsp.InputError, match=message):
        mdtsp.evaluate(on_a_line("ab"), plan)


def test_a_flood_of_faults_is_whole_and_survives_pickling():
    instance = mdtsp.generate(3000, [1])
    with pytest.raises(mdtsp.InputError) as caught:
        mdtsp.evaluate(instance, [[f"place {n}" for n in range(3000)]])
    copy = pickle.loads(pickle.dumps(caught.value))
    assert len(copy.faults) == 6000
    assert "And 5,000 more" in str(copy)


def test_a_result_is_timed_afresh_for_another_fleet_or_after_an_edit():
    saved = mdtsp.evaluate(on_a_line(), {"Van": list("abcd")}).to_dict()
    assert mdtsp.evaluate(on_a_line(Van={"speed": 2}, Bike={}), saved).makespan == 4
    saved["routes"][0]["targets"] = list("cadb")
    edited = mdtsp.evaluate(on_a_line(), json.dumps(saved).encode())
    assert edited.makespan == 3 + 2 + 3 + 2 + 2
    assert "Only the routes" in edited.warnings[0]


def test_idle_vehicles_that_the_instance_lacks_do_not_matter():
    result = mdtsp.evaluate(on_a_line(), {"Van": list("abcd")})
    assert mdtsp.evaluate(on_a_line(Van={}), result).makespan == 8


def test_any_form_is_a_warm_start(tmp_path):
    instance = mdtsp.generate(60, [1, 2], seed=3)
    good = mdtsp.solve(instance, "search", iterations=300, threads=1)
    mdtsp.write(good, tmp_path / "plan.csv")
    for start in (tmp_path / "plan.csv", orders(good), mdtsp.evaluate(instance, good)):
        result = mdtsp.solve(instance, start=start, **QUICK)
        assert result.trace[0].makespan == pytest.approx(good.makespan)
        assert result.options["warm_start"] and not result.warnings


def test_a_warm_start_is_never_repaired_in_silence():
    instance = on_a_line(Drone={"endurance": 9})
    result = mdtsp.solve(instance, start=[["c", "a", "d", "bb"]], **QUICK)
    oracle.assert_valid(result)
    assert 'no target "bb"' in result.warnings[0] and "over its endurance" in result.warnings[0]
