"""Other people's loaders, and our own readers, give back what was planned."""

import json
import sys

import pytest
from pymavlink import mavwp
from pymavlink.dialects.v20 import common as mavlink

from tests.formats.helpers import reading
from tests.missions.plans import (
    LITCHI,
    PLAN,
    WAYPOINTS,
    at,
    box,
    flown,
    mavlink_items,
    missions,
    only_file,
    planned,
)
from tests.oracle import data_folder

TARGETS = [(300, 400, 0.5), (-200, 900), (700, -50, 1.25), (100, -600, 2)]
ZONE = box(2000, 2000, 2100, 2200)
HOME, END = at(0, 0), at(-500, -500)
TAKE_OFF, WAYPOINT = mavlink.MAV_CMD_NAV_TAKEOFF, mavlink.MAV_CMD_NAV_WAYPOINT
SPEED, LAND = mavlink.MAV_CMD_DO_CHANGE_SPEED, mavlink.MAV_CMD_NAV_LAND


def files(kind):
    fields = {"endurance": 30, "turnaround": 5, "service_factor": 2, "end": END}
    result = planned(TARGETS, (1, 0, -1, 3, 2), {"zones": [ZONE]}, **fields)
    return missions(result, "72.5").files("m", kind)


def expected(targets, end):
    """Command, first and second parameters, latitude, longitude and height."""

    def item(command, place, hold=0, height=72.5):
        return command, hold, 0, place["lat"], place["lon"], height

    visits = [item(WAYPOINT, at(*TARGETS[n][:2]), 120 * sum(TARGETS[n][2:])) for n in targets]
    start = [item(TAKE_OFF, HOME), item(WAYPOINT, HOME), (SPEED, 1, 10, 0, 0, 0)]
    items = [*start, *visits, item(WAYPOINT, end), item(LAND, end, height=0)]
    return [pytest.approx(each, abs=1e-7) for each in items]


SORTIES = [expected((1, 0), HOME), expected((3, 2), END)]


@pytest.fixture(scope="module")
def importer():
    """mavsdk imports only for a vehicle, so it is handed one heartbeat. No socket is opened."""
    if sys.platform == "darwin":
        pytest.importorskip("mavsdk")
    import mavsdk
    from mavsdk.plugins.mission_raw import MissionRaw

    station = mavsdk.Configuration.create_with_component_type(mavsdk.ComponentType.GROUND_STATION)
    with mavsdk.Mavsdk(station) as link:
        link.add_any_connection("raw://")
        vehicle = mavlink.MAVLink(None, srcSystem=1, srcComponent=1)
        kind = mavlink.MAV_TYPE_QUADROTOR, mavlink.MAV_AUTOPILOT_PX4
        link.pass_received_raw_bytes(vehicle.heartbeat_encode(*kind, 0, 0, 0).pack(vehicle))
        yield MissionRaw(link.first_autopilot(60))


def summary(items, scale):
    return [(i.command, i.param1, i.param2, i.x / scale, i.y / scale, i.z) for i in items]


def assert_heights_are_above_home(items):
    above_home = mavlink.MAV_FRAME_GLOBAL_RELATIVE_ALT, mavlink.MAV_FRAME_GLOBAL_RELATIVE_ALT_INT
    assert all(item.frame in above_home for item in items if item.command != SPEED)


def test_mavsdk_loads_a_plan_with_its_geofence(importer):
    for data, sortie in zip(files(PLAN).values(), SORTIES, strict=True):
        loaded = importer.import_qgroundcontrol_mission_from_string(data.decode())
        assert summary(loaded.mission_items, 1e7) == sortie
        assert_heights_are_above_home(loaded.mission_items)
        keep_out = mavlink.MAV_CMD_NAV_FENCE_POLYGON_VERTEX_EXCLUSION
        assert [(i.command, i.param1, i.x / 1e7, i.y / 1e7) for i in loaded.geofence_items] == [
            pytest.approx((keep_out, 4, corner["lat"], corner["lon"]), abs=1e-7) for corner in ZONE
        ]


def test_mavsdk_loads_waypoints(importer):
    for data, sortie in zip(files(WAYPOINTS).values(), SORTIES, strict=True):
        loaded = importer.import_mission_planner_mission_from_string(data.decode())
        assert summary(loaded.mission_items[1:], 1e7) == sortie
        assert_heights_are_above_home(loaded.mission_items[1:])


def test_pymavlink_loads_waypoints(tmp_path):
    for (name, data), sortie in zip(files(WAYPOINTS).items(), SORTIES, strict=True):
        (tmp_path / name).write_bytes(data)
        loader = mavwp.MAVWPLoader()
        home, *items = map(loader.wp, range(loader.load(str(tmp_path / name))))
        assert (home.x, home.y) == (HOME["lat"], HOME["lon"])
        assert summary(items, 1) == sortie
        assert_heights_are_above_home(items)


def test_litchi_has_the_same_waypoints():
    for data, plan in zip(files(LITCHI).values(), files(PLAN).values(), strict=True):
        assert flown(data) == flown(plan)


@pytest.mark.parametrize("kind", [PLAN, WAYPOINTS], ids=lambda kind: kind.label)
def test_our_readers_give_back_the_sortie(kind):
    found = reading(files(kind)[f"m-a-2{kind.suffix}"])
    (vehicle,), targets = found.instance.vehicles, found.instance.targets
    assert (vehicle.speed, vehicle.depot.to_dict()) == (36, HOME)
    assert vehicle.end.to_dict() == pytest.approx(END, abs=1e-7)
    assert [target.service_time for target in targets] == [4, 2.5]
    assert [target.position.to_dict() for target in targets] == [
        pytest.approx(at(*TARGETS[n][:2]), abs=1e-7) for n in (3, 2)
    ]
    assert not any("Left out of the mission" in warning for warning in found.warnings)


def test_a_hold_above_home_reads_back_as_a_target():
    instance = reading(only_file(planned([(0, 0, 2), (90, 0, 1)]), WAYPOINTS)).instance
    assert [target.service_time for target in instance.targets] == [2, 1]


def test_our_table_reader_gives_back_litchis_places():
    data = files(LITCHI)["m-a-2.litchi.csv"]
    instance = reading(data).instance
    places = [instance.vehicles[0].depot, *(target.position for target in instance.targets)]
    assert [(p.lat, p.lon) for p in places] == [(p.lat, p.lon) for p in flown(data)]


def shape(value):
    """The keys and the kinds of value, with lists left unopened."""
    if isinstance(value, dict):
        return {key: shape(each) for key, each in value.items()}
    return float if type(value) is int else type(value)


def test_a_plan_is_built_like_qgroundcontrols_own():
    real = json.loads((data_folder("missions") / "qgroundcontrol_sample.plan").read_bytes())
    ours = json.loads(files(PLAN)["m-a-1.plan"])
    assert shape(ours) == shape(real)
    for part in ("mission", "geoFence", "rallyPoints"):
        assert ours[part]["version"] == real[part]["version"]
    by_frame = {item["frame"]: item for item in real["mission"]["items"]}
    for item in ours["mission"]["items"]:
        model = by_frame[item["frame"]]
        assert shape(item) == shape(model)
        assert list(map(shape, item["params"])) == list(map(shape, model["params"]))


def test_waypoints_are_built_like_mission_planners_own():
    real = (data_folder("missions") / "mission_planner_sample.txt").read_text().splitlines()
    data = files(WAYPOINTS)["m-a-1.waypoints"]
    ours = data.decode().splitlines()
    assert ours[0] == real[0]
    assert {line.count("\t") for line in ours[1:]} == {line.count("\t") for line in real[1:]}
    assert [line.split("\t")[:2] for line in ours[:5]] == [line.split("\t")[:2] for line in real]
    assert len(mavlink_items(data)) == len(SORTIES[0])


def test_a_litchi_table_is_built_like_a_real_one():
    data = (data_folder("missions") / "litchi_waypoints.csv").read_bytes()
    real, ours = data.decode().splitlines(), files(LITCHI)["m-a-1.litchi.csv"].decode().splitlines()
    assert ours[0] == real[0]
    assert {line.count(",") for line in ours} == {real[1].count(",")}
    assert flown(data)[0].hold == 1.5  # so a stay is read here as Litchi writes it
    for unused in (slice(4, 8), slice(-6, None)):
        assert list(map(float, ours[1].split(",")[unused])) == list(
            map(float, real[1].split(",")[unused])
        )
