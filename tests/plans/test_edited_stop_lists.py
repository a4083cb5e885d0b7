"""What people do to a stop list in a spreadsheet, and what they mean by it.

Each edit changes the rows as a person would, and the plan as they meant it.
"""

import random

import pytest

import mdtsp
from tests.plans.support import on_a_line, orders, rows_of, scored


def row_of(rows, name):
    return next(row for row in rows if row["name"] == name)


def a_move(plan, draw, is_across):
    """Change the plan, and return the target, its new vehicle, and its new index there."""
    source = draw.choice([name for name, route in plan.items() if len(route) > 1])
    vehicle = draw.choice([name for name in plan if name != source]) if is_across else source
    target = plan[source].pop(old := draw.randrange(len(plan[source])))
    index = draw.choice([n for n in range(len(plan[vehicle]) + 1) if is_across or n != old])
    plan[vehicle].insert(index, target)
    return target, vehicle, index


def drag(rows, plan, draw, is_across=False):
    target, vehicle, index = a_move(plan, draw, is_across)
    rows.remove(row := row_of(rows, target))
    depot = next(n for n, own in enumerate(rows) if own["vehicle"] == vehicle)
    rows.insert(depot + 1 + index, row | {"vehicle": vehicle})


def drag_across(rows, plan, draw):
    drag(rows, plan, draw, is_across=True)


def drag_several(rows, plan, draw):
    for _ in range(4):
        drag(rows, plan, draw, is_across=draw.random() < 0.5)


def drag_to_the_bottom(rows, plan, draw):
    route = draw.choice(list(plan.values()))
    route.append(route.pop(0))
    rows.append(rows.pop(rows.index(row_of(rows, route[-1]))))


def reverse_a_route(rows, plan, draw):
    route = draw.choice(list(plan.values()))
    first = rows.index(row_of(rows, route[0]))
    rows[first : first + len(route)] = rows[first : first + len(route)][::-1]
    route.reverse()


def renumber(rows, plan):
    for vehicle, route in plan.items():
        for number, name in enumerate(route, 1):
            row_of(rows, name).update(vehicle=vehicle, stop=number)


def drag_and_renumber(rows, plan, draw):
    drag_several(rows, plan, draw)
    renumber(rows, plan)


def edit_numbers(rows, plan, draw):
    a_move(plan, draw, False)
    renumber(rows, plan)


def edit_vehicle_and_numbers(rows, plan, draw):
    a_move(plan, draw, True)
    renumber(rows, plan)


def edit_one_number(rows, plan, draw):
    target, _, index = a_move(plan, draw, False)
    row_of(rows, target)["stop"] = index + 1


def squeeze_in_a_half(rows, plan, draw):
    target, vehicle, index = a_move(plan, draw, draw.random() < 0.5)
    before = float(row_of(rows, plan[vehicle][index - 1])["stop"]) if index else 0
    row_of(rows, target).update(vehicle=vehicle, stop=before + 0.5)


def swap_names_alone(rows, plan, draw):
    route = draw.choice(list(plan.values()))
    first, last = row_of(rows, route[0]), row_of(rows, route[-1])
    first["name"], last["name"] = route[0], route[-1] = route[-1], route[0]


def sort_by_a_column(rows, plan, draw):
    column = draw.choice(["name", "kind", "x", "y", "distance", "arrival"])
    as_number = str if column in ("name", "kind") else float
    rows.sort(key=lambda row: as_number(row[column]), reverse=as_number is str and column == "name")
    if draw.random() < 0.5:
        rows.sort(key=lambda row: row["vehicle"])


def edit_numbers_and_sort(rows, plan, draw):
    edit_numbers(rows, plan, draw)
    sort_by_a_column(rows, plan, draw)


def shuffle(rows, plan, draw):
    draw.shuffle(rows)


EDITS = [
    *(drag, drag_across, drag_several, drag_to_the_bottom, reverse_a_route, drag_and_renumber),
    *(edit_numbers, edit_vehicle_and_numbers, edit_one_number, squeeze_in_a_half),
    *(swap_names_alone, sort_by_a_column, edit_numbers_and_sort, shuffle),
]


def case(seed):
    draw = random.Random(seed)
    fleet, each = draw.randint(2, 4), draw.randint(4, 8)
    document = mdtsp.generate(fleet * each, [1, 2, 1, 1.5][:fleet], seed=seed).to_dict()
    for vehicle in document["vehicles"]:
        vehicle["end"] = draw.choice(["depot", "depot", "open", {"x": 5, "y": 5}])
    instance = mdtsp.Instance.from_dict(document)
    names = draw.sample([target.id for target in instance.targets], fleet * each)
    plan = {vehicle.id: names[n::fleet] for n, vehicle in enumerate(instance.vehicles)}
    return instance, plan, rows_of(mdtsp.evaluate(instance, plan)), draw


@pytest.mark.parametrize("edit", EDITS, ids=lambda edit: edit.__name__)
def test_an_edit_is_read_as_it_was_meant(edit):
    for seed in range(20):
        instance, plan, rows, draw = case(seed)
        edit(rows, plan, draw)
        result = scored(instance, rows)
        assert orders(result) == plan, (seed, result.warnings)


def stop_list(**fleet):
    instance = on_a_line(**fleet)
    return instance, rows_of(mdtsp.evaluate(instance, [list("abcd")]))


def test_the_reading_is_announced():
    instance, rows = stop_list(Van={})
    assert scored(instance, rows).warnings == ()
    dragged = scored(instance, [rows[n] for n in (0, 3, 1, 2, 4, 5)])
    assert dragged.makespan == 3 + 2 + 1 + 2 + 4
    assert dragged.warnings[0].startswith('For "Van", the stops follow the order of the rows, not')
    rows[1]["stop"], rows[2]["stop"] = 2, 1
    assert 'follow the numbers in "stop", not' in scored(instance, rows).warnings[0]


def test_a_row_under_another_vehicle_goes_where_its_cell_says_with_a_warning():
    instance, rows = stop_list()
    rows.insert(-1, rows.pop(2))
    result = scored(instance, rows)
    assert orders(result) == {"Van": list("abcd"), "Bike": []}
    assert "Among the rows of another vehicle: row 8" in result.warnings[-1]


def test_a_table_turned_upside_down_is_the_same_plan():
    instance, rows = stop_list(Van={})
    assert orders(scored(instance, rows[::-1]))["Van"] == list("abcd")


def test_a_route_handed_to_another_vehicle_follows_its_own():
    rows = rows_of(mdtsp.evaluate(on_a_line("abcde"), [["a", "b"], ["c", "d", "e"]]))
    rows = [row | {"vehicle": "Van"} if row["kind"] == "target" else row for row in rows]
    assert orders(scored(on_a_line("abcde"), rows))["Van"] == list("abcde")


def test_a_typed_row_needs_no_number_and_no_kind():
    instance, rows = stop_list()
    rows[4:5] = []
    rows.insert(1, dict.fromkeys(rows[0], "") | {"vehicle": "Van", "name": "d"})
    assert orders(scored(instance, rows))["Van"] == list("dabc")


def sorties_in(instance, rows):
    return ["".join(sortie) for sortie in scored(instance, rows).routes[0].sorties]


def test_returns_are_moved_added_and_deleted_as_rows():
    instance = on_a_line(Drone={"endurance": 20, "turnaround": 1})
    rows = rows_of(mdtsp.evaluate(instance, [[["a", "b"], ["c", "d"]]]))
    assert sorties_in(instance, [rows[n] for n in (0, 1, 3, 2, 4, 5, 6)]) == ["a", "bcd"]
    assert sorties_in(instance, [rows[n] for n in (0, 1, 2, 3, 4, 0, 5, 6)]) == ["ab", "c", "d"]
    assert sorties_in(instance, sorted(rows, key=lambda row: row["kind"])) == ["ab", "cd"]
    assert sorties_in(instance, [row for row in rows if row["kind"] == "target"]) == ["ab", "cd"]
    del rows[3]
    assert sorties_in(instance, rows) == ["abcd"]
    assert '"sortie" says otherwise' in scored(instance, rows).warnings[0]


def test_the_stop_list_of_other_places_gets_a_warning():
    _, rows = stop_list(Van={})
    assert "row 3, row 6" in scored(on_a_line("dbca", Van={}), rows).warnings[0]
