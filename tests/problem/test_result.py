import json
import pickle

import pytest

import mdtsp
from mdtsp import InputError, Result


@pytest.fixture(scope="module")
def result():
    return mdtsp.solve(mdtsp.generate(12, pinned=0.5, seed=1), "three-stage")


def test_a_result_reopens_whole(result):
    assert Result.from_dict(json.loads(json.dumps(result.to_dict(), allow_nan=False))) == result
    assert pickle.loads(pickle.dumps(result)) == result


def test_options_cannot_be_changed(result):
    with pytest.raises(TypeError, match="immutable"):
        result.options["threads"] = 9


def swap_routes(saved):
    first, second = saved["routes"][:2]
    first["targets"], second["targets"] = second["targets"], first["targets"]


@pytest.mark.parametrize(
    ("tamper", "expected"),
    [
        (lambda saved: saved["routes"][2]["targets"].pop(), "not visited"),
        (lambda saved: saved["routes"][0]["targets"].append("nowhere"), "unknown target"),
        (lambda saved: saved["routes"].reverse(), "one route per vehicle"),
        (swap_routes, "may not visit"),
        (lambda saved: saved["routes"][0].update(time=1), r"routes\[0\].time"),
        (lambda saved: saved["stages"][0].update(makespan=1), r"stages\[0\].makespan"),
        (lambda saved: saved.update(makespan=1), "makespan: the file says 1"),
        (lambda saved: saved.update(lower_bound=1e9), "above the makespan"),
        (lambda saved: saved.update(status="optimal"), "needs a lower bound"),
        (lambda saved: saved.update(status="infeasible"), "cannot come with a plan"),
        (lambda saved: saved["options"].update(bound_basis=7), "options.bound_basis"),
        (lambda saved: saved["options"].update(bound_basis="\ud800"), "options.bound_basis"),
        (lambda saved: saved.update(version=3), "newer"),
        (lambda saved: saved["routes"][0].update(tiem=1), 'Did you mean "time"'),
        (lambda saved: saved["instance"]["vehicles"][0].update(max_time=1), "over its max_time"),
    ],
)
def test_a_false_result_is_refused(result, tamper, expected):
    saved = result.to_dict()
    tamper(saved)
    with pytest.raises(InputError, match=expected):
        Result.from_dict(saved)
