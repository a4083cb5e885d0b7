"""The edits behind the Instance page's tables, and its wording of the readers' advice."""

import random

import pytest

from mdtsp import Instance, generate, samples
from mdtsp.dashboard.editing import edits
from mdtsp.dashboard.editing.browser_edits import receive
from mdtsp.dashboard.editing.document import document_of
from mdtsp.dashboard.editing.rows import tables_of
from mdtsp.dashboard.limits import Limits
from mdtsp.dashboard.wording.messages import from_reader
from tests.dashboard.editing import Page
from tests.oracle import random_document

SITES = "name,x,y,service time,vehicles\nA,0,0,5,v2\nB,1,0,6,\nC,2,0,7,v1\nD,3,0,0,\n"
WITH_YARD = "name,role,x,y\nYard,depot,9,9\nA,target,0,0\nB,target,1,0\n"


def test_tables_that_are_not_edited_give_the_same_instance():
    for seed in range(100):
        instance = Instance.from_dict(random_document(seed))
        assert Instance.from_dict(document_of(tables_of(instance))) == instance


def test_typing_what_each_cell_shows_changes_nothing():
    for seed in range(40):
        page = Page(instance := Instance.from_dict(random_document(seed)))
        for table in ("vehicles", "targets"):
            for row in page.cells(table):
                for column, text in row.items():
                    page.type(table, row["id"], column, text)
        assert page.instance == instance


def test_fields_that_no_column_shows_are_carried_along():
    tables = tables_of(generate(2))
    vehicle, target = next(iter(tables.vehicles)), next(iter(tables.targets))
    tables = tables.with_rows("vehicles", {vehicle: {**tables.vehicles[vehicle], "colour": "red"}})
    tables = tables.with_rows("targets", {target: {**tables.targets[target], "floor": 3}})
    tables = edits.set_cells(tables, "vehicles", [vehicle], "depot.x", "1")
    tables = edits.set_cells(tables, "targets", [target], "id", "Mast")
    document = document_of(tables)
    assert (document["vehicles"][0]["colour"], document["targets"][0]["floor"]) == ("red", 3)


def test_a_new_row_gets_a_free_name_but_needs_a_position():
    page = Page(generate(2))
    page.send("targets", "add", ["new"])
    page.type("targets", "t3", "x", "1")
    assert page.faults == 'Target "t3", y: fill it in, or remove the row.'
    page.type("targets", "t3", "y", "2")
    assert page.instance.targets[-1].to_dict() == {"id": "t3", "x": 1, "y": 2}


@pytest.mark.parametrize(
    ("typed", "shown"),
    [("57.49", "57.49"), ("57,49", "57.49"), (" 1e2", "100"), ("\N{MINUS SIGN}.1", "-0.1")],
)
def test_a_number_shows_in_its_shortest_form(typed, shown):
    page = Page()
    page.type("targets", "t1", "x", typed)
    assert page.cells("targets")[0]["x"] == shown
    assert page.instance.targets[0].position.x == float(shown)


@pytest.mark.parametrize(
    ("table", "row", "column", "typed", "fault"),
    [
        ("targets", "t1", "x", "1,200", "Write 1.200 or 1200."),
        ("targets", "t1", "x", "nan", 'cannot read "nan"'),
        ("targets", "t1", "x", "1e999", 'cannot read "1e999"'),
        ("targets", "t2", "service_time", "5 min", 'cannot read "5 min"'),
        ("targets", "t2", "service_time", "-1", 'Target "t2", service time: must be greater'),
        ("targets", "t2", "id", "t1", "another row has it too"),
        ("targets", "t2", "id", "", "An unnamed target, name: fill it in"),
        ("targets", "t2", "vehicles", "v1; v9", 'no vehicle is named "v9"'),
        ("vehicles", "v2", "speed", "0", 'Vehicle "v2", speed: must be greater than 0'),
        ("vehicles", "v2", "depot.x", "", 'Vehicle "v2", depot x: fill it in'),
        ("vehicles", "v2", "end", "At another place", "end x: fill it in"),
        ("vehicles", "v2", "end.x", "4", "end y: fill it in"),
    ],
)
def test_a_wrong_entry_stays_in_its_cell_with_the_reason(table, row, column, typed, fault):
    page = Page()
    page.type(table, row, column, typed)
    page.type("targets", "t3", "service_time", "9")
    assert fault in page.faults
    assert page.editor.step.faults[0].row in page.editor.tables.rows(table)
    assert page.cells(table)[int(row[1]) - 1][column] == typed
    assert page.cells("targets")[2]["service_time"] == "9"
    page.editor.undo()
    page.editor.undo()
    assert page.instance == generate(3)


def test_pins_follow_vehicles_that_swap_names():
    page = Page()
    page.type("targets", "t1", "vehicles", "V1")
    page.type("targets", "t2", "vehicles", "v2, v3")
    first, second, _ = page.editor.tables.vehicles
    page.type("vehicles", first, "id", "v2")
    page.type("vehicles", second, "id", "v1")
    assert [own.vehicles for own in page.instance.targets] == [("v2",), ("v1", "v3"), None]


def test_a_target_is_not_set_free_by_the_removal_of_its_vehicle():
    page = Page()
    page.type("targets", "t1", "vehicles", "v1")
    page.type("targets", "t2", "vehicles", "v1; v2")
    page.send("vehicles", "remove", ["v1"])
    assert page.faults.startswith('Target "t1", only these vehicles: only "v1" may visit it')
    page.type("vehicles", "v3", "id", "v1")
    assert [own.vehicles for own in page.instance.targets] == [("v1",), ("v2",), None]


@pytest.mark.parametrize(
    "change",
    [
        lambda page: page.type("vehicles", None, "depot.y", "8"),
        lambda page: [page.type("vehicles", name, "depot.x", "8") for name in ("v1", "v2")],
        lambda page: [
            page.type("vehicles", None, column, text)
            for column, text in [("depot.name", "Yard"), ("depot.x", "8")]
        ],
    ],
    ids=["all at once", "one by one", "renamed first"],
)
def test_a_depot_that_is_left_is_a_target_again_as_the_file_gave_it(change):
    page = Page(file=SITES, vehicles=2)
    assert page.names == "BCD"
    change(page)
    assert page.names == "ABCD"
    fields = {"id": "A", "x": 0, "y": 0, "vehicles": ["v2"], "service_time": 5}
    assert page.instance.targets[0].to_dict() == fields
    assert "A" not in [own.depot_name for own in page.instance.vehicles]
    assert 'A target again, since no vehicle starts or ends there now: "A"' in page.notices


def test_a_place_is_no_target_while_any_vehicle_starts_or_ends_there():
    page = Page(file=SITES, vehicles=3)
    page.type("vehicles", "v1", "depot.name", "b")
    page.type("vehicles", "v2", "end.name", "D")
    assert page.names == "C"
    assert page.instance.vehicles[1].to_dict()["end"] == {"name": "D", "x": 3, "y": 0}
    page.type("vehicles", "v2", "end", "At its last target")
    page.type("vehicles", "v2", "depot.name", "B")
    assert page.names == "CD"
    page.send("vehicles", "remove", ["v3"])
    assert page.names == "ACD"


def test_a_named_depot_of_a_saved_instance_becomes_a_target_too():
    vehicle = {"id": "v", "depot": {"name": "A", "x": 0, "y": 0}}
    document = {"vehicles": [vehicle], "targets": [{"id": "B", "x": 1, "y": 1}]}
    saved = str(document).replace("'", '"')
    for page in (Page(Instance.from_dict(document)), Page(file=saved)):
        page.type("vehicles", "v", "depot.x", "5")
        assert {own.id: own.position.x for own in page.instance.targets} == {"A": 0, "B": 1}


def test_what_the_file_calls_a_depot_never_becomes_a_target():
    page = Page(file=WITH_YARD)
    page.type("vehicles", None, "depot.x", "8")
    assert page.names == "AB"
    assert page.instance.vehicles[0].to_dict()["depot"] == {"name": "Yard", "x": 8, "y": 9}
    assert "leaving no target behind" in page.notices
    page.type("vehicles", None, "depot.name", "A")
    assert page.names == "B"
    assert 'Left out, as a depot with no vehicle: "Yard"' in page.notices


def test_a_mistyped_place_is_not_taken_for_a_move():
    page = Page(file=SITES, vehicles=2)
    page.type("vehicles", "v1", "depot.name", "Bb")
    assert 'No place is called "Bb"' in page.notices


def test_a_matrix_keeps_its_distances_and_a_node_brings_its_coordinates():
    page = Page(before := samples.load("one-way-streets"))
    vehicle, place = before.vehicles[0].id, before.targets[2].position
    page.type("vehicles", vehicle, "depot.node", str(place.node))
    assert page.instance.vehicles[0].depot == place
    assert page.instance.distances is before.distances
    page.type("vehicles", vehicle, "depot.node", "9999")
    assert "depot matrix node: node 9999 is not in" in page.faults


def test_a_paste_is_one_step_or_is_refused_whole():
    page = Page()
    page.send("targets", "paste", ["t3"], column="y", text="1\t2\tv1\tmore\n")
    assert "it has 4 columns, and there is room for 3" in page.notices
    page.send("targets", "paste", ["t3"], column="x", text="1\t2\n3\t4\n")
    assert [own.position[:2] for own in page.instance.targets[2:]] == [(1, 2), (3, 4)]
    page.editor.undo()
    assert page.instance == generate(3)


def test_an_edit_that_is_sent_twice_is_made_once():
    page = Page()
    sent = [page.edit("targets", "set", None, column="service_time", text="4")]
    receive(page.editor, sent)
    page.editor.undo()
    receive(page.editor, [*sent, page.edit("vehicles", "remove", ["v3"])])
    assert (page.instance.targets, len(page.instance.vehicles)) == (generate(3).targets, 2)


def test_an_edit_that_comes_too_late_is_reported():
    page = Page()
    to_one = page.edit("targets", "set", ["t1"], column="x", text="4")
    page.send("targets", "remove", ["t1"])
    receive(page.editor, [to_one | {"sender": "other tab"}, {"nonsense": 1}])
    assert "its row is no longer in the table" in page.notices
    assert "could not be understood" in page.notices
    to_all = page.edit("targets", "set", None, column="service_time", text="4")
    page.editor.use(generate(5))
    assert "Undo brings it back" in page.notices
    receive(page.editor, [to_all])
    assert "meant for another instance" in page.notices
    assert page.instance == generate(5)


def test_a_row_over_the_hosts_limit_is_kept_as_unfinished():
    page = Page(limits=Limits(max_vehicles=3))
    page.send("vehicles", "add", ["new"])
    assert "this server allows 3" in page.faults
    page.send("vehicles", "remove", ["v1"])
    assert [own.id for own in page.instance.vehicles] == ["v2", "v3", "v4"]


@pytest.mark.parametrize("seed", range(10))
def test_random_edits_lose_no_place_and_undo_and_redo_retrace_them(seed):
    page, rng = Page(file=SITES, vehicles=2), random.Random(seed)

    def shown():
        return page.cells("vehicles"), page.cells("targets"), page.faults, page.editor.step.instance

    history = [shown()]
    for number in range(60):
        last, table = page.editor.step, rng.choice(["vehicles", "vehicles", "targets"])
        key = rng.choice([*page.editor.tables.rows(table), None])
        column = rng.choice(list(page.editor.tables.columns(table))[1:])
        if table == "vehicles" and rng.random() < 0.3:
            page.send(table, *rng.choice([("add", [f"new {number}"]), ("remove", key and [key])]))
        else:
            page.type(table, key, column, rng.choice(["", "1", "2.5", "A", "C", "v1", "open"]))
        history += [shown()] * (page.editor.step is not last)
        tables = page.editor.tables
        accounted = tables.targets.keys() | tables.places_in_use
        assert {tables.places[key]["id"] for key in accounted} == set("ABCD")
    for expected in reversed(history[:-1]):
        page.editor.undo()
        assert shown() == expected
    for expected in history[1:]:
        page.editor.redo()
        assert shown() == expected


@pytest.mark.parametrize(
    ("advice", "shown"),
    [
        (
            "Use --coordinates planar. Name them with --column lat=HEADING --column lon=HEADING.",
            "Use “Coordinates: planar”. Name them under “Correct the reading”.",
        ),
        (
            "Give --depot-at, or --crs EPSG:27700.",
            "Give “Depot elsewhere”, or “Coordinate system: EPSG:27700”.",
        ),
    ],
)
def test_advice_names_controls_instead_of_flags(advice, shown):
    assert from_reader(advice) == shown
