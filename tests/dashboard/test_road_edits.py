"""Road times on the dashboard, from real workers and the real engine."""

import json
import os
import socket
import threading
import time
from contextlib import closing

import psutil
import pytest

from mdtsp.dashboard.editing.source import Source
from mdtsp.dashboard.jobs import Pool, Task
from mdtsp.dashboard.jobs.road_times import RoadTimes
from mdtsp.dashboard.limits import Limits
from mdtsp.dashboard.state.own_plan import OwnPlan
from mdtsp.dashboard.state.visitor import Visitors
from mdtsp.formats import EXPORTS, read_bytes
from mdtsp.problem import InputError
from mdtsp.roads import with_roads
from tests.dashboard.editing import Page
from tests.dashboard.scripts import PATIENCE, new_visitor, page_for, said
from tests.dashboard.test_pool import wait_until
from tests.roads.town import MAINLAND, PLACES, at, need_engine, osrm_server, town, town_document  # noqa: F401
from tests.study.support import has_ended

PLACES_CSV = "name,lat,lon\n" + "".join(
    f"{name},{PLACES[name]['lat']},{PLACES[name]['lon']}\n" for name in ("Yard", *MAINLAND)
)


@pytest.fixture(scope="module")
def pool():
    with closing(Pool(Limits(workers=1, max_extract_mb=30), warm_methods=())) as pool:
        yield pool


@pytest.fixture
def visitor(pool, monkeypatch):
    monkeypatch.delenv("MDTSP_ROADS", raising=False)
    return new_visitor(pool, monkeypatch)


@pytest.fixture
def extract(town):  # noqa: F811
    return town


@pytest.fixture
def page(visitor):
    """A van, v1, that awaits its road times, and a drone."""
    page = Page()
    page.editor = visitor.editor
    page.use(PLACES_CSV, speeds="30,50")
    page.type("vehicles", "v1", "profile", "By car")
    return page


def fetch(visitor):
    visitor.roads.keep_up()
    assert visitor.roads.job.wait(PATIENCE)
    visitor.roads.keep_up()


def solved(visitor):
    job = visitor.submit([Task(visitor.instance, "search", {"iterations": 20, "threads": 1})])
    assert job.wait(PATIENCE)
    return job.outcomes[0].result


def minutes(instance, vehicle=0):
    """From the depot to each target, by name."""
    own = instance.vehicles[vehicle]
    row = instance.profile_of(own).durations[own.depot.node]
    return {target.id: row[target.position.node] for target in instance.targets}


def test_edits_that_move_no_place_keep_the_tables_and_the_router(visitor, page, extract):
    assert page.editor.step.awaits_roads
    visitor.roads.use_extract("town.osm", extract.read_bytes())
    visitor.roads.keep_up()
    job = visitor.roads.job
    page.type("targets", "Mill", "id", "Old mill")
    fetch(visitor)
    assert job.outcomes[0].state == "done"
    fetched = page.instance.profiles["car"]
    page.send("targets", "remove", ["Quay"])
    page.type("targets", None, "service_time", "2")
    page.send("vehicles", "add", ["v3"])
    page.type("vehicles", "v3", "profile", "By car")
    page.type("vehicles", "v3", "depot.name", "North")
    page.type("vehicles", None, "profile", "Direct")
    assert [own.speed for own in page.instance.vehicles] == [30, 50, 50]
    page.type("vehicles", None, "profile", "By car")
    assert page.instance.profiles["car"] is fetched
    assert max(len(leg) for route in solved(visitor).routes for leg in route.path or ()) > 4


def test_a_moved_place_and_another_road_user_are_fetched_again(visitor, page, extract):
    visitor.roads.use_extract("town.osm", extract.read_bytes())
    fetch(visitor)
    before, moved = page.instance, at(1_000, 1_550)
    page.type("targets", "School", "lat", str(moved["lat"]))
    assert not visitor.has_instance(before) and page.faults
    fetch(visitor)
    # 500 m further north, at the four fifths of 36 km/h that the engine allows.
    assert minutes(page.instance)["School"] - minutes(before)["School"] == pytest.approx(1.04, 0.1)
    page.type("vehicles", "v2", "profile", "On foot")
    fetch(visitor)
    assert minutes(page.instance, 1)["North"] == pytest.approx(2 / 5 * 60, 0.05)  # 2 km at 5 km/h
    page.editor.undo()
    page.editor.undo()
    assert page.instance is before


def test_an_own_plan_is_drawn_along_the_streets(visitor, page, extract):
    page.type("targets", "Mill", "vehicles", "v1")
    visitor.roads.use_extract("town.osm", extract.read_bytes())
    fetch(visitor)
    best = solved(visitor)
    visitor.own_plan = OwnPlan("stops.csv", EXPORTS[".csv"].write(best), page.instance)
    own = visitor.own_result(page.instance)
    assert own.routes == best.routes and own.routes[0].path


def test_saved_road_times_need_a_map_once_a_place_moves(visitor, page, extract):
    saved = json.dumps(with_roads(town_document(), extract)[0].to_dict()).encode()
    visitor.use_instance(read_bytes(saved).instance)
    page.type("targets", "Mill", "lat", "47.001")
    assert "A street map is needed" in said(page_for(visitor, "1_Instance.py").run().warning)
    solve_page = page_for(visitor, "2_Solve.py").run()
    assert "A street map is needed" in said(solve_page.warning)
    assert solve_page.button("Solve").disabled


def test_a_bad_extract_is_reported_once_and_without_its_folder(visitor, page, extract):
    visitor.roads.use_extract("../my map.pbf", b"not a map")
    fetch(visitor)
    assert visitor.roads.failure.startswith("_my_map.pbf: is not an OpenStreetMap extract")
    visitor.roads.keep_up()
    assert visitor.roads.job is None
    with pytest.raises(InputError, match="allows extracts of 30 MB"):
        visitor.roads.use_extract("large.osm", bytes(30 * 2**20 + 1))


def test_extracts_go_when_they_are_replaced_and_when_their_visitor_has_left(pool, extract):
    visitors = Visitors(pool, lambda session: False)
    roads = visitors.admit(None, "tab").roads
    roads.use_extract("first.osm", b"1")
    first = roads.extract
    roads.use_extract("second.osm", b"2")
    second = roads.extract
    assert (first.parent.exists(), second.read_bytes()) == (False, b"2")
    visitors.sweep(time.monotonic() + pool.limits.abandon_seconds + 1)
    assert not second.parent.exists()


def test_stop_ends_the_engine_and_keeps_the_worker(visitor, page, pool, extract):
    """The padding makes an extract that no cache has, and that takes a while to read."""
    padding = f"<!-- {os.urandom(8).hex()} -->" + '<bounds minlat="0" maxlat="1"/>' * 500_000
    visitor.roads.use_extract("slow.osm", extract.read_bytes().replace(b"</osm>", padding.encode()))
    wait_until(pool.worker_pids)
    worker = psutil.Process(pool.worker_pids()[0])
    visitor.roads.keep_up()
    job = visitor.roads.job
    engine = []
    # Not before it has its name: until then it has not yet asked to end with its parent.
    while not (engine and engine[-1].name() == "osrm-extract"):
        assert not job.wait(0.002)
        engine = worker.children(recursive=True)
    engine[-1].suspend()  # so that only Stop can end it
    wait_until(lambda: job.outcomes[0].result)
    assert "building the car network of slow.osm" in job.outcomes[0].result.activity
    visitor.roads.stop()
    wait_until(lambda: job.is_over and all(map(has_ended, engine)))
    visitor.roads.keep_up()
    assert (visitor.roads.job, visitor.roads.failure) == (None, "Fetching was stopped.")
    assert pool.worker_pids() == [worker.pid]


def test_the_hosts_server_is_used_and_never_named(visitor, page, extract, tmp_path, monkeypatch):
    page.type("vehicles", "v1", "profile", "On foot")  # which gets a warning about the server
    with osrm_server(extract, tmp_path) as address:
        monkeypatch.setenv("MDTSP_ROADS", address)
        fetch(visitor)
    shown = page_for(visitor, "1_Instance.py").run()
    assert "come from this server's map" in said(shown.warning)
    assert "127.0.0.1" not in said([*shown.warning, *shown.info, *shown.markdown, *shown.caption])

    monkeypatch.setattr("mdtsp.roads.server.RETRY_SECONDS", (0,))
    leg = page.instance.vehicles[0].depot, page.instance.targets[0].position
    with pytest.raises(InputError, match="This server's map is not available just now"):
        page.instance.profiles["foot"].router.paths([leg])
    reports, work = [], RoadTimes(town_document(), address, PATIENCE)
    with pytest.raises(InputError, match="This server's map is not available just now"):
        work.perform(lambda report: reports.append(report().activity), threading.Event())
    assert reports[-1] == "this server's map does not answer; trying again"


@pytest.mark.parametrize(
    ("depot", "source", "seconds", "shown"),
    [
        (at(0, 20_000), "{}", PATIENCE, 'the depot of "car" is 18 km from the nearest road'),
        (at(0, 0), "foot={}", PATIENCE, "This server has no map for travel by car"),
        (at(0, 0), "{}.missing", PATIENCE, "not available just now"),
        (at(0, 0), "{}", -1, "This server allows -1 s"),
    ],
)
def test_a_failure_with_the_hosts_extract_does_not_name_it(extract, depot, source, seconds, shown):
    document = town_document()
    document["vehicles"][0]["depot"] = depot
    work = RoadTimes(document, source.format(extract), seconds)
    with pytest.raises(InputError, match=shown) as raised:
        work.perform(lambda report: None, threading.Event())
    assert extract.name not in str(raised.value)


@pytest.mark.parametrize(
    ("count", "north", "shown"),
    [(1, 90_000, "this server's map misses the places"), (3_001, 0, "more than the limit")],
)
def test_faults_of_the_places_are_shown_though_the_map_is_the_hosts(extract, count, north, shown):
    document = town_document()
    document["vehicles"][0]["depot"] = at(0, north)
    document["targets"] = [{"id": f"t{n}", **at(n + 1, north)} for n in range(count)]
    with pytest.raises(InputError, match=shown):
        RoadTimes(document, str(extract), PATIENCE).perform(lambda _: None, threading.Event())


def test_a_file_that_is_no_extract_is_not_answered_with_advice_to_name_a_server(visitor, page):
    need_engine()
    visitor.roads.use_extract("town.osm.pbf", b"junk")
    fetch(visitor)
    error = said(page_for(visitor, "1_Instance.py").run().error)
    assert "is not an OpenStreetMap extract" in error
    assert "server" not in error


def test_a_map_that_no_vehicle_needs_makes_cars_of_all(visitor, page, extract):
    page.editor.undo()
    shown = page_for(visitor, "1_Instance.py").run()
    uploader = next(each for each in shown.file_uploader if "up to 30 MB" in each.label)
    uploader.set_value(("town.osm", extract.read_bytes(), "text/xml")).run()
    wait_until(lambda: not visitor.roads.job or visitor.roads.job.is_over)
    assert "Every vehicle now goes by car" in said(shown.run().info)
    assert [own.profile for own in page.instance.vehicles] == ["car", "car"]


def test_nothing_that_a_visitor_gives_is_contacted(visitor, page, extract):
    with socket.create_server(("127.0.0.1", 0)) as listener:
        host = f"127.0.0.1:{listener.getsockname()[1]}"
        address = f"http://{host}/map"
        entity = f'<!DOCTYPE osm [<!ENTITY a SYSTEM "{address}">]><osm version="0.6">&a;</osm>'
        for name, content in [(address, address), (f"car={host}", address), ("a.osm", entity)]:
            visitor.roads.use_extract(name, content.encode())
            fetch(visitor)
            assert visitor.roads.failure
        for field in ("travel", "zones", "matrix"):
            fleet = {"fleet": f"name,speed,{field}\nVan,30,{address}\n".encode()}
            preview = Source("places", PLACES_CSV.encode()).with_fleet({}, fleet)
            assert preview.error or f'"{field}"' in " ".join(preview.reading.warnings)
        for profile in ({"roads": address}, {"roads": "car", "router": address}):
            document = json.dumps(town_document() | {"profiles": {"car": profile}})
            assert Source("saved", document.encode()).with_fleet({}, {}).error
        listener.setblocking(False)
        with pytest.raises(BlockingIOError):
            listener.accept()


def test_a_fleet_table_puts_its_van_on_the_roads(visitor, page):
    page.use(PLACES_CSV, fleet=b"name,travel,speed\nVan,car,\nDrone,direct,50\n")
    assert page.editor.step.awaits_roads
    assert [row["profile"] for row in page.cells("vehicles")] == ["By car", "Direct"]


def test_a_fleet_table_adds_a_walker_to_a_saved_instance_with_roads(page, extract):
    saved = json.dumps(with_roads(town_document(), extract)[0].to_dict())
    page.use(saved, fleet=b"name,travel\nVan,car\nWalker,foot\n")
    assert [row["profile"] for row in page.cells("vehicles")] == ["By car", "On foot"]


def test_without_the_engine_the_page_says_what_an_extract_needs(visitor, monkeypatch):
    monkeypatch.setattr("mdtsp.roads.installation.engine_folder", lambda: None)
    visitor.use_instance(read_bytes(PLACES_CSV.encode()).instance)
    captions = said(page_for(visitor, "1_Instance.py").run().caption)
    assert "A map extract needs the routing engine" in captions
    assert "have the host name a server" in captions
