"""The optimum over subsets, which takes every field as it is."""

import pytest

import mdtsp
from mdtsp.solvers.exact.bounds.subsets import solve_by_subsets
from tests.exact.proving import assert_proves, new_run, prove_by_subsets, prove_by_tree
from tests.oracle import brute_force, mixed_document


@pytest.mark.parametrize("first", range(1000, 1300, 100))
def test_it_agrees_with_brute_force(first):
    for seed in range(first, first + 100):
        document = mixed_document(seed, travel=seed % 4, targets=seed % 5)
        assert_proves(prove_by_subsets(document), brute_force(document))


def test_skipping_the_sets_beyond_a_plan_keeps_the_optimum():
    """Under an optimal plan, the longest route lies exactly on the limit."""
    for seed in range(150):
        document = mixed_document(seed, travel=seed % 2, targets=1 + seed % 4)
        first, second = new_run(document), new_run(document)
        list(solve_by_subsets(first))
        if first.plan:
            second.offer(first.plan)
            list(solve_by_subsets(second))
            assert_proves(second.result("proof"), brute_force(document))


def test_vehicles_that_share_their_tables_agree_with_brute_force():
    for seed in range(60):
        document = mixed_document(seed, travel=seed % 2, targets=4)
        document["vehicles"] += [{**document["vehicles"][0], "id": name} for name in "ab"]
        assert_proves(prove_by_subsets(document), brute_force(document))


@pytest.mark.parametrize("seed", range(20))
def test_it_agrees_with_the_tree(seed):
    document = mixed_document(seed, shifts=False, targets=9)
    assert_proves(prove_by_subsets(document), prove_by_tree(document).makespan)


@pytest.mark.parametrize("method", ["auto", "exact"])
def test_a_plan_in_sorties_is_proved_where_the_tree_can_go_no_further(method):
    """Sixteen jobs of 10 lie 20 away, two to a sortie: each drone flies 4 × 60, and waits 3 × 5."""
    drone = {"depot": {"x": 0, "y": 0}, "endurance": 65, "turnaround": 5}
    document = {
        "vehicles": [{"id": name, **drone} for name in "ab"],
        "targets": [{"id": f"t{n}", "x": 20, "y": 0, "service_time": 10} for n in range(16)],
    }
    assert_proves(mdtsp.solve(mdtsp.Instance.from_dict(document), method, 120, threads=1), 255)
