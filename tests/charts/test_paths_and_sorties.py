"""Charts of plans with paths, zones, wind, sorties and units."""

import math
from dataclasses import replace

import numpy as np
import pytest

import mdtsp
from mdtsp.charts import words
from mdtsp.charts.geometry import geometry_of
from mdtsp.charts.playback import playback_figure, positions_at, states_at
from mdtsp.charts.progress import progress_figure
from mdtsp.charts.report import html_report
from mdtsp.charts.routes import routes_figure, symbol_key
from mdtsp.charts.tables import fleet_rows, sortie_rows, stop_rows, vehicle_rows
from mdtsp.charts.timeline import timeline_figure
from mdtsp.cli.summary import summary
from mdtsp.problem import Position
from mdtsp.problem.itinerary import Sortie
from tests.charts.plans import (
    dealt,
    in_seconds,
    in_two_sorties,
    mixed_results,
    on_a_line,
    result_of,
    van_and_drone,
)
from tests.oracle import Timer

TILES = "tiles/{z}/{x}/{y}.png"


def line_of(figure, name):
    (trace,) = (each for each in figure.data if (each.name or "").startswith(name) and each.line)
    on_map = trace.type == "scattermap"
    return list(zip(*((trace.lon, trace.lat) if on_map else (trace.x, trace.y)), strict=True))


def notes_of(figure):
    return " ".join(note.text for note in figure.layout.annotations)


def test_every_kind_of_plan_is_drawn_with_each_target_once():
    for result in mixed_results()[:10]:
        figure = playback_figure(result)
        drawn = [index for trace in figure.data for index in trace.customdata or ()]
        assert sorted(drawn) == list(range(len(result.instance.targets)))
        assert np.isfinite([*figure.layout.xaxis.range, *figure.frames[60].data[0].x]).all()
        assert timeline_figure(result).data


@pytest.mark.parametrize("tiles", [None, TILES])
def test_routes_follow_their_paths_and_return_between_sorties(tiles):
    result = van_and_drone()
    figure = routes_figure(result.instance, result.routes, tiles=tiles)
    assert line_of(figure, "Van:") == [(0, 0), (0, -0.03), (-0.01, -0.03), (0, -0.03), (0, 0)]
    out = [(0, 0), (0.02, 0.01), (0.04, 0.01)]
    assert line_of(figure, "Drone:") == [*out, (0.06, 0), *out[::-1], (0, 0.05), (0, 0)]
    (marks,) = (trace for trace in figure.data if trace.text)
    assert marks.text == ("1", "2")
    assert "Sortie 2 of Drone" in marks.hovertext[1]


def test_zones_and_wind_are_drawn_without_a_plan_and_say_whose_they_are():
    instance = van_and_drone().instance
    figure = routes_figure(instance)
    corners = {(0.02, -0.05), (0.02, 0.01), (0.04, 0.01), (0.04, -0.05)}
    assert set(line_of(figure, "No-fly zone for Drone")) == corners
    assert "Wind 20 km/h from 270° (W) for Drone" in notes_of(figure)
    assert figure.layout.annotations[1].textangle == -90  # an arrow down, turned to point east
    alone = routes_figure(replace(instance, vehicles=instance.vehicles[1:]))
    assert (alone.data[0].name, notes_of(alone).count(" for ")) == ("No-fly zone", 0)
    unused = routes_figure(replace(instance, vehicles=instance.vehicles[:1]))
    assert not unused.layout.annotations and not [each for each in unused.data if each.fill]


def test_streets_are_credited_and_straight_lines_admitted_each_only_where_true():
    result = van_and_drone()
    instance, (van, drone) = result.instance, result.routes
    bare = (van._replace(path=None), drone)
    assert "openstreetmap.org/copyright" in notes_of(routes_figure(instance, result.routes))
    assert "OpenStreetMap" not in notes_of(routes_figure(instance, bare))
    assert symbol_key(instance, routes=bare).endswith("not along the real way: Van")
    for plain in (result, in_seconds(), dealt(on_a_line())):
        assert "straight" not in symbol_key(plain.instance, routes=plain.routes)


def test_a_path_stays_beside_its_stops_at_the_date_line():
    instance = mdtsp.Instance.from_dict(
        {
            "vehicles": [{"id": "A", "depot": {"lat": -17, "lon": 179}, "end": "open"}],
            "targets": [{"id": "t", "lat": -17, "lon": -179}],
        }
    )
    path = tuple(Position(lat=-17, lon=lon) for lon in (179, -179.5, -179))
    routes = [dealt(instance).routes[0]._replace(path=(path,))]
    assert [lon for lon, _ in line_of(routes_figure(instance, routes), "A:")] == [179, 180.5, 181]


def test_a_layout_is_computed_from_a_profile_with_no_way():
    rows = [[0, 3, None], [3, 0, 4], [None, 4, 0]]
    document = {
        "profiles": {"road": {"durations": rows}},
        "vehicles": [{"id": "A", "depot": {"node": 2}, "profile": "road"}],
        "targets": [{"id": node, "node": node} for node in range(2)],
    }
    a, b, c = geometry_of(mdtsp.Instance.from_dict(document)).points[:3]
    assert (math.dist(a, b), math.dist(b, c)) == pytest.approx((3, 4))
    assert math.dist(a, c) > 4


def test_playback_waits_for_the_start_the_service_and_the_turnaround():
    times = np.array([3, 12, 19, 26, 33, 40, 58])
    positions = positions_at(in_two_sorties(), times)[:, 0].tolist()
    assert positions == [[0, 0], [5, 0], [10, 0], [5, 0], [0, 0], [0, 6], [0, 0]]
    states = [drone.split("<br>")[0] for drone, _ in states_at(in_two_sorties(), times)]
    assert states == ["Starts at 7.000 time units", *["Sortie 1"] * 3, "Turnaround", "Sortie 2", ""]


def test_playback_follows_the_streets_and_turns_each_corner_when_the_wind_lets_it():
    result = van_and_drone()
    van = positions_at(result, np.array([3, 7, 9, 12.5]))[:, 0]
    assert van == pytest.approx(
        np.array([(0, -0.015), (-0.005, -0.03), (-0.01, -0.03), (0, -0.015)])
    )
    document = result.instance.to_dict()
    timer, path = Timer(document, document["vehicles"][1]), result.routes[1].path[0]
    corners = [position.to_dict() for position in path]
    times = np.cumsum([timer.straight(*corners[n : n + 2]) for n in range(3)])
    drone = positions_at(result, times)[:, 1]
    assert drone == pytest.approx(np.array([(0.02, 0.01), (0.04, 0.01), (0.06, 0)]), abs=1e-9)


def test_the_timeline_shows_the_late_start_each_sortie_and_the_turnaround():
    bars = {trace.name: trace for trace in timeline_figure(in_two_sorties()).data}

    def spans(name):
        return list(zip(bars[name].base, bars[name].x, strict=True))

    assert spans("Not yet started") == [(0, 7)]
    assert spans("Travel") == [(7, 24), (34, 24)]
    assert spans("Service") == [(17, 4)]
    assert spans("Turnaround") == [(31, 3)]
    assert spans("Idle") == [(58, 0), (0, 58)]
    assert bars["Sorties"].text[1] == "<b>2:</b> 6.0 time units spare"


@pytest.mark.parametrize(
    ("time", "left", "text"),
    [(19.21, 0.79, "0.7 min"), (19.7, 0.3, "0.3 min"), (430.5, 49.5, "49 min"), (20, 0, "0.0 min")],
)
def test_spare_time_is_never_overstated(time, left, text):
    assert words.spare(van_and_drone().instance, Sortie(1, (), time, left)) == text


def test_tables_say_how_each_vehicle_travels_and_give_no_false_figure():
    van, drone = vehicle_rows(van_and_drone())
    assert (van["Travels"], van["Speed (km/h)"], van["Length (km)"]) == ("by car", None, None)
    assert (drone["Travels"], drone["Sorties"]) == ("round zones, in wind", 2)
    rows = sortie_rows(in_two_sorties())
    assert [list(row.values()) for row in rows] == [
        ["Drone", 1, 1, 7, 31, 24, 6, 20],
        ["Drone", 2, 1, 34, 58, 24, 6, 24],
    ]
    assert b"<h2>Sorties</h2>" in html_report(van_and_drone())


def test_a_simple_plan_has_nothing_more_to_show():
    result = result_of(on_a_line(), [(0,), (1,)])
    assert list(fleet_rows(result.instance)[0]) == ["Vehicle", "Speed (distance per time unit)"]
    assert (len(vehicle_rows(result)[0]), len(stop_rows(result)[0])) == (5, 7)
    assert sortie_rows(result) == []
    assert not routes_figure(result.instance, result.routes).layout.annotations
    assert playback_figure(result).data[-1].mode == "markers"


def test_seconds_and_metres_are_shown_as_minutes_and_kilometres():
    result = in_seconds()
    assert vehicle_rows(result) == [
        {
            "Vehicle": "Van",
            "Travels": "by a table of times",
            "Targets": 1,
            "Route time (min)": 32,
            "Length (km)": 12,
        }
    ]
    assert [row["Arrives (min)"] for row in stop_rows(result)] == [0, 10, 32]
    assert (
        list(timeline_figure(result).data[1].x) == list(progress_figure(result).data[0].y) == [32]
    )
    assert playback_figure(result).layout.sliders[0].steps[-1].label == "32.00"
    assert summary(result).startswith("Makespan 1920 s (32 min 0 s)")


def test_the_summary_lists_each_sortie_with_its_spare_time():
    assert summary(in_two_sorties()).splitlines()[1:] == [
        "Drone from Yard is out from 7 until 58 for 2 targets in 2 sorties",
        "  sortie 1 leaves at 7 and takes 24, with 6 to spare: east",
        "  sortie 2 leaves at 34 and takes 24, with 6 to spare: north",
        "Idle from Yard takes 0 for 0 targets",
        '"Idle" has no targets: this plan is not the fastest, and a target handed to it would '
        "shorten it.",
    ]
    assert "\nVan from Yard (by car) takes 14 min for 1 target: Shop" in summary(van_and_drone())
