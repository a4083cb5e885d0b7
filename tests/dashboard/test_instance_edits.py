"""The edits behind the Instance page's tables, and its wording of the readers' advice."""

import pytest

from mdtsp import InputError, Instance, generate
from mdtsp.dashboard.instance_page import edits, rows
from mdtsp.dashboard.instance_page.corrections import in_page_words
from tests.oracle import random_document


def test_tables_that_are_not_edited_give_the_same_instance():
    for seed in range(100):
        instance = Instance.from_dict(random_document(seed))
        vehicles = rows.vehicles_in(rows.vehicle_rows(instance), instance)
        same_names = {vehicle.id: vehicle.id for vehicle in vehicles}
        assert edits.with_vehicles(instance, vehicles, same_names) == instance
        targets = rows.targets_in(rows.target_rows(instance), instance)
        assert edits.with_targets(instance, targets) == instance


def test_a_new_row_gets_a_free_name_but_needs_a_position():
    instance = generate(2)
    blank = dict.fromkeys(rows.target_rows(instance)[0])
    table = [*rows.target_rows(instance), blank | {"x": 1.0, "y": 2.0}]
    assert rows.targets_in(table, instance)[-1].id == "t3"
    with pytest.raises(InputError, match='Fill in the y of "t1"'):
        rows.targets_in([blank | {"x": 1.0}], instance)


def test_a_vehicle_with_pinned_targets_cannot_be_removed():
    instance = edits.pin(generate(2), [0], "v1")
    with pytest.raises(InputError, match='Only "v1" may visit "t1"'):
        edits.with_vehicles(instance, instance.vehicles[1:], {"v2": "v2", "v3": "v3"})


def test_advice_names_controls_instead_of_flags():
    advice = "Use --coordinates planar. Name them with --column lat=HEADING --column lon=HEADING."
    assert in_page_words(advice) == (
        "Use “Coordinates: planar”. Name them under “Correct the reading”."
    )
