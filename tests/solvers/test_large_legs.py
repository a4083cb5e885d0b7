"""The warning that a plan travels a leg that was meant as no way."""

import random

import pytest

import mdtsp
from mdtsp.formats import read_bytes
from tests.formats.fault_files import fault
from tests.oracle import random_document

ISLAND = fault("matrices/large_number_island.json").decode()


def warnings(matrix):
    instance = read_bytes(str(matrix).encode(), vehicles=2).instance
    return " ".join(mdtsp.solve(instance, "exact").warnings)


@pytest.mark.parametrize("large", [2**31 - 1, 9999, 999999.9, 1e9, 123_456_789])
def test_a_large_number_that_cannot_be_avoided(large):
    warning = warnings(ISLAND.replace(str(2**31 - 1), str(large)))
    assert "looks like no way: from the depot of" in warning
    assert f'to "4" it is {large:,.0f}' in warning


def test_a_large_number_that_the_plan_avoids():
    assert not warnings(
        fault("matrices/largest_integer.json").decode().replace(str(2**63 - 1), "99999")
    )


def test_places_that_are_merely_far():
    draw = random.Random(0)
    towns = [draw.uniform(0, 9) + 10**6 * (n % 2) for n in range(6)]
    assert not warnings([[abs(a - b) for a in towns] for b in towns])
    assert not warnings(ISLAND.replace(str(2**31 - 1), "86400"))
    assert not warnings(ISLAND.replace(str(2**31 - 1), "999"))
    assert not warnings([[0, 9999, 9999], [9999, 0, 9999], [9999, 9999, 0]])


def test_ordinary_instances():
    for seed in range(20):
        instance = mdtsp.Instance.from_dict(
            random_document(seed, kinds=("symmetric", "asymmetric"))
        )
        assert "looks like" not in " ".join(mdtsp.solve(instance, "exact").warnings)
