"""Mixed fleets: roads, wind, own matrices, and saved instances that get another fleet."""

import json

import numpy as np
import pytest

import mdtsp
from mdtsp import InputError, Instance
from mdtsp.formats import INSTANCE_EXPORTS, read_file
from mdtsp.formats.contents import Notes
from mdtsp.formats.options import checked_read_options
from mdtsp.formats.reading import draft, parse
from tests.formats.helpers import assert_refused, reading, warnings
from tests.oracle import mixed_document

GLOBE = "name,lat,lon\nYard,52.5,13.4\nMast,52.51,13.4\nLock,52.5,13.42\n"
PLANE = "name,x,y\nYard,0,0\nMast,3,4\nLock,6,0\n"
ZONE = [{"lat": 52.504, "lon": 13.39}, {"lat": 52.504, "lon": 13.41}, {"lat": 52.506, "lon": 13.4}]
YARD = {"name": "Yard", "lat": 52.5, "lon": 13.4, "node": 0}
MIXED = json.dumps(
    {
        "profiles": {
            "air": {"zones": [ZONE]},
            "road": {"roads": "car", "durations": [[0, 5, 7], [6, 0, None], [8, 9, 0]]},
        },
        "vehicles": [
            {"id": "Van", "depot": YARD, "profile": "road"},
            {"id": "Drone", "depot": YARD, "profile": "air", "speed": 54},
        ],
        "targets": [
            {"id": "Mast", "lat": 52.51, "lon": 13.4, "node": 1},
            {"id": "Lock", "lat": 52.5, "lon": 13.42, "node": 2},
        ],
    }
)


def drafted(content, **options):
    """With roads to come. None are fetched, so the extract need not exist."""
    chosen = checked_read_options({"roads": "town.osm.pbf", **options})
    return draft(parse(content.encode(), "f", chosen, Notes()), chosen)


def profiles(content, **options):
    return [vehicle.profile for vehicle in reading(content, **options).instance.vehicles]


def test_with_roads_vehicles_go_by_car_and_need_no_speed():
    found = drafted(GLOBE, vehicles=2, depot="Yard")
    assert found.awaited_roads == {"v1": "car", "v2": "car"}
    assert not found.warnings
    assert not found.without_roads().profiles


@pytest.mark.parametrize(
    ("options", "is_told"),
    [
        ({"travel": "car,direct", "speeds": 54}, True),
        ({"travel": "car,direct", "speeds": "1,54"}, False),
        ({"travel": "car,direct", "speeds": "none,54"}, False),
        ({"fleet": b"name,vehicle type,speed\nv1,delivery van,40\nv2,Drohne,54"}, True),
        ({"fleet": b"name,speed,wind\nv1,,\nv2,54,9@N"}, False),
    ],
)
def test_a_road_vehicles_speed_has_no_effect(options, is_told):
    found = drafted(GLOBE, depot="Yard", **options)
    assert found.awaited_roads == {"v1": "car"}
    assert [vehicle.get("speed") for vehicle in found.document["vehicles"]] == [None, 54]
    assert ['speed of "v1" has no effect' in each for each in found.warnings] == [True] * is_told


def test_each_kind_of_road_has_a_profile():
    found = drafted(GLOBE, fleet="name,Verkehrsmittel\nA,Fahrrad\nB,zu Fuß\nC,vélo".encode())
    assert found.awaited_roads == {"A": "bicycle", "B": "foot", "C": "bicycle"}
    assert len(found.document["profiles"]) == 2


def test_what_cannot_go_by_road_is_refused():
    assert_refused(GLOBE, "needs the roads by foot", "--roads", travel="foot")
    assert_refused(GLOBE, '"cra"', 'Did you mean "car"', travel="cra")
    assert_refused(PLANE, "no latitudes", "--crs", roads="town.osm.pbf")
    assert_refused("0,1\n1,0", "its own distances", roads="town.osm.pbf")


def test_what_has_no_effect_is_named():
    assert "no vehicle goes direct: --wind" in " ".join(drafted(GLOBE, wind="9@0").warnings)
    assert "--roads was not used" in warnings(GLOBE, roads="town.osm.pbf", travel="direct")
    assert "there are no --zones" in warnings(GLOBE, clearance=30)
    assert "no vehicle goes direct" in warnings("0,1\n1,0", wind="0.5@0")


def test_a_fleet_of_vans_with_no_roads_still_reads():
    found = reading(GLOBE, fleet=b"name,type,speed\nA,van,40\nB,boat,9")
    assert [(each.speed, each.profile) for each in found.instance.vehicles] == [
        (40, None),
        (9, None),
    ]
    assert 'straight lines are used for "A"' in " ".join(found.warnings)
    assert '"boat" is no way to travel' in " ".join(found.warnings)


@pytest.mark.parametrize(
    "options",
    [
        {"wind": "18@270"},
        {"wind": "5 m/s@west"},
        {"wind": (18, -90)},
        {"wind": {"speed": 18, "from": 270}},
        {"fleet": b"speed,wind\n50,5 m/s from W"},
        {"fleet": "speed,Wind speed (m/s),wind direction (°)\n50,5,270°".encode()},
    ],
)
def test_ways_to_give_a_wind(options):
    instance = reading(GLOBE, **({} if "fleet" in options else {"speeds": 50}), **options).instance
    assert instance.profile_of(instance.vehicles[0]).wind == (18, 270)


def test_a_wind_that_cannot_be_flown_in():
    assert_refused(GLOBE, '"v1" makes no headway', "--speeds", wind="20@270")
    assert_refused(PLANE, "--rounding none", wind="0.5@0", rounding="up")
    assert_refused(GLOBE, 'row 2, column "wind"', "SPEED@FROM", fleet=b"speed,wind\n50,20")


def test_vehicles_share_a_profile_where_their_rules_agree():
    fleet = b"speed,wind\n50,9@N\n60,9@0\n50,9@S\n50,"
    assert profiles(GLOBE, fleet=fleet) == ["direct", "direct", "direct 2", None]
    assert profiles(GLOBE, fleet=fleet, wind="5@E") == ["direct"] * 4
    assert 'wind for "v1", "v2", "v3"' in warnings(GLOBE, fleet=fleet, wind="5@E")


def test_a_wind_joins_a_saved_instances_zones():
    found = reading(MIXED, wind="9@0")
    air = found.instance.profiles["air"]
    assert (len(air.zones), air.wind, found.warnings) == (1, (9, 0), ())


def test_a_new_fleet_travels_as_the_old_one_did():
    drones = json.dumps(reading(MIXED, travel="direct", speeds=54).instance.to_dict())
    assert "node" not in drones
    assert profiles(drones, vehicles=3) == ["air"] * 3
    assert profiles(MIXED, fleet=b"name,speed\nDrone,60\nVan,") == ["air", "road"]
    assert profiles(MIXED, vehicles=3, travel="direct,car,air") == ["air", "road", "air"]
    assert_refused(MIXED, 'say how "v1" does', "air, road", vehicles=3)
    assert 'No speed was given for "Van"' in warnings(MIXED, travel="direct")
    assert 'Left out the file\'s profile "air"' in warnings(MIXED, travel="car")


def test_a_new_depot_needs_the_roads_again_unless_it_is_a_drones():
    assert_refused(MIXED, '"Van" is a new place', "--roads", depot_at="52.49,13.4")
    assert_refused(MIXED, "roads by bicycle", "--roads", travel="bicycle,direct")
    again = drafted(MIXED, depot_at="52.49,13.4")
    assert again.awaited_roads == {"Van": "car"}
    assert again.without_roads().profiles["air"].zones
    instance = reading(
        MIXED, fleet=b"name,speed,lat,lon\nVan,,52.5,13.4\nDrone,54,52.49,13.4"
    ).instance
    assert [vehicle.depot.node for vehicle in instance.vehicles] == [0, 3]
    assert instance.profiles["road"].durations[0].tolist() == [0, 5, 7, np.inf]


def test_an_instance_lends_its_fleet_with_its_zones_and_kind_of_roads():
    found = drafted(GLOBE, fleet=MIXED.encode())
    assert found.awaited_roads == {"Van": "car"}
    assert found.document["profiles"]["air"] == {"zones": [ZONE]}
    assert "node" not in found.document["vehicles"][0]["depot"]


def legs(content, matrix, heading="durations", fleet="name,{}\nVan,van.csv", **options):
    """The first vehicle's tables, by the names of both ends."""
    uploads = {"van.csv": matrix.encode()}
    found = reading(content, fleet=fleet.format(heading).encode(), uploads=uploads, **options)
    van = found.instance.vehicles[0]
    nodes = {van.depot_name: van.depot.node} | {
        t.id: t.position.node for t in found.instance.targets
    }
    tables = found.instance.profile_of(van).tables().items()
    entries = {
        (kind, a, b): t[nodes[a], nodes[b]] for kind, t in tables for a in nodes for b in nodes
    }
    return entries, " ".join(found.warnings)


def test_a_matrix_is_matched_by_label():
    matrix = ",lock,Other,Yard,Mast\nlock,0,1,2,3\nOther,4,0,5,6\nYard,7,8,0,9\nMast,inf,10,11,0"
    entries, _ = legs(GLOBE, matrix)
    assert entries["durations", "Yard", "Lock"] == 7
    assert entries["durations", "Lock", "Mast"] == 3
    assert entries["durations", "Mast", "Lock"] == np.inf
    with pytest.raises(InputError, match=r'van\.csv: it has no row for "Mast"'):
        legs(GLOBE, matrix.replace("Mast", "Mist"))


def test_a_matrix_is_matched_by_the_files_order():
    matrix = "0,1,2\n3,0,4\n5,6,0"
    rows = "name,role,x,y\nA,target,1,1\nD,depot,0,0\nB,target,1,1"
    for entries, _ in (
        legs(rows, matrix),
        legs("name,x,y\nA,1,1\nD,0,0\nB,0,0", matrix, depot="D"),
    ):
        assert [entries["durations", *leg] for leg in ("DA", "DB", "BA")] == [3, 4, 5]
    entries, told = legs("name,x,y\nA,1,1\nB,2,2", matrix, depot_at="0,0")
    assert entries["durations", "A", "B"] == 4
    assert "come first" in told
    with pytest.raises(InputError, match="2 by 2, but the file has 3 places"):
        legs(GLOBE, "0,1\n1,0")


def test_a_matrix_is_converted_to_minutes_and_km():
    square = [[0, 600, 120], [300, 0, 60], [60, 60, 0]]
    reply = json.dumps({"code": "Ok", "durations": square, "distances": square})
    entries, _ = legs(GLOBE, reply, "matrix")
    assert entries["durations", "Yard", "Mast"] == pytest.approx(10)
    assert entries["distances", "Yard", "Mast"] == pytest.approx(0.6)
    bare = "\n".join(",".join(map(str, row)) for row in square)
    assert legs(GLOBE, bare, "times (s)")[0]["durations", "Yard", "Mast"] == pytest.approx(10)
    assert legs(GLOBE, bare, "distances_m")[0]["distances", "Yard", "Mast"] == pytest.approx(0.6)
    entries, told = legs(GLOBE, bare, fleet="name,speed,matrix\nVan,40,van.csv")
    assert entries["distances", "Yard", "Mast"] == 600
    assert "for distances" in told
    assert "for km" in told


def test_a_flag_overrides_a_vehicles_matrix():
    entries, told = legs(GLOBE, "0,1,2\n3,0,4\n5,6,0", travel="direct")
    assert not entries
    assert '--travel replaced the file\'s travel for "Van"' in told


def test_a_reply_about_other_places_is_queried():
    places = [{"location": [13.4, lat]} for lat in (52.5, 52.51, 52.6)]
    reply = {"durations": np.ones((3, 3)).tolist(), "sources": places, "destinations": places}
    assert '"Lock" is of a place 11.2 km away' in legs(GLOBE, json.dumps(reply))[1]


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "fleet").mkdir()
    (tmp_path / "sites.csv").write_text(GLOBE)
    (tmp_path / "fleet" / "van.csv").write_text("0,1,2\n3,0,4\n5,6,0")
    (tmp_path / "fleet" / "fleet.csv").write_text("name,durations,speed\nVan,van.csv,\nDrone,,54")
    return tmp_path


def test_a_named_file_lies_beside_its_table(folder):
    found = read_file(folder / "sites.csv", fleet=folder / "fleet" / "fleet.csv")
    assert [vehicle.profile for vehicle in found.instance.vehicles] == ["van", None]
    rows = "role,x,y,matrix\ndepot,0,0,fleet\\van.csv\ntarget,1,1,\ntarget,2,2,"
    (folder / "rows.csv").write_text(rows)
    with pytest.warns(UserWarning, match="for times"):
        assert mdtsp.read(folder / "rows.csv").profiles["van"].durations[1, 2] == 4


def test_an_uploaded_table_reaches_no_file_on_disk(folder, monkeypatch):
    monkeypatch.chdir(folder / "fleet")
    for name in ("van.csv", folder / "fleet" / "van.csv"):
        fleet = f"name,matrix\nVan,{name}".encode()
        with pytest.raises(InputError, match="did not come with the table"):
            read_file(folder / "sites.csv", fleet=fleet)
        assert_refused(f"role,x,y,matrix\ndepot,0,0,{name}\ntarget,1,1,", "did not come with")


@pytest.mark.parametrize(
    "name", ["https://example.invalid/van.csv", "\\\\example.invalid\\van.csv"]
)
def test_a_table_cannot_name_a_server(name):
    assert_refused(GLOBE, "nothing is fetched", fleet=f"name,matrix\nVan,{name}".encode())


def test_an_instances_csv_keeps_every_field():
    windy = json.loads(
        MIXED.replace('"air": {', '"air": {"wind": {"speed": 0.125, "from": -22.125}, ')
    )
    documents = [windy, *map(mixed_document, range(60))]
    for instance in map(Instance.from_dict, documents):
        assert reading(INSTANCE_EXPORTS[".csv"].write(instance)).instance == instance


def test_an_instances_csv_keeps_its_units():
    square = [[0, 600], [None, 0]]
    instance = reading(
        json.dumps({"code": "Ok", "durations": square, "distances": square})
    ).instance
    content = INSTANCE_EXPORTS[".csv"].write(instance)
    assert reading(content).instance == instance
    assert reading(content, endurance="1h").instance.vehicles[0].endurance == 3600
