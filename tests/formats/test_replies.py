"""The replies of routing services."""

import gzip
import json
import random
from math import inf

import pytest

import mdtsp
from mdtsp.formats.contents import Notes
from mdtsp.formats.documents import large_tables
from mdtsp.formats.fleet.matrix_file import read_tables
from tests.formats.fault_files import fault
from tests.formats.helpers import assert_refused, names, reading, warnings
from tests.oracle import assert_valid, data_folder

WITH_BOTH = {
    "osrm": "m",
    "graphhopper": "m",
    "google_legacy": "m",
    "google_routes": "m",
    "valhalla_concise": "km",
    "valhalla_verbose": "km",
    "negative_distance": "m",
}


def document(name):
    return json.loads(fault(f"matrices/{name}.json"))


SECONDS, METRES = document("osrm")["durations"], document("osrm")["distances"]


def seconds(document):
    instance = reading(json.dumps(document)).instance
    profile = instance.profile_of(instance.vehicles[0])
    assert instance.time_unit == "s"
    return (instance.distances if profile.durations is None else profile.durations).tolist()


def without(*legs):
    return [[inf if (a, b) in legs else SECONDS[a][b] for b in range(5)] for a in range(5)]


@pytest.mark.parametrize(("name", "unit"), WITH_BOTH.items())
def test_replies_plan_by_time_and_report_distances(name, unit):
    instance = reading(gzip.compress(fault(f"matrices/{name}.json")), vehicles=2).instance
    result = mdtsp.solve(instance)
    assert_valid(result)
    assert (result.makespan, instance.time_unit, instance.distance_unit) == (1780, "s", unit)
    (longest,) = (route for route in result.routes if route.time == 1780)
    assert longest.distance == pytest.approx((4700 + 4800) / (1000 if unit == "km" else 1))
    assert reading(json.dumps(result.to_dict())).instance == instance


@pytest.mark.parametrize("name", ["osrm", "graphhopper", "google_routes"])
@pytest.mark.parametrize(
    "options", [{"speeds": "10"}, {"fleet": b"name,speed\nA,10"}, {"column": "distance=distances"}]
)
def test_speeds_divide_the_distances_as_they_always_did(name, options):
    read = reading(fault(f"matrices/{name}.json"), **options)
    assert (read.instance.distances.tolist(), read.instance.units) == (METRES, {})
    assert not read.instance.profiles
    assert ("give no speeds" in " ".join(read.warnings)) == ("column" not in options)


def test_a_table_is_chosen_by_either_of_its_names():
    content = fault("matrices/graphhopper.json")
    for name in ("times", "durations"):
        instance = reading(content, column=f"distance={name}", speeds="2").instance
        assert (instance.distances.tolist(), instance.vehicles[0].speed) == (SECONDS, 2)
    assert_refused(content, "choose from times, distances", column="distance=weights")


def test_a_fleet_with_no_speeds_goes_by_time():
    read = reading(fault("matrices/osrm.json"), fleet=fault("matrices/seconds_fleet.csv"))
    assert [(own.profile, own.max_time) for own in read.instance.vehicles] == [("road", 28_800)] * 2


@pytest.mark.parametrize("name", ["osrm", "valhalla_verbose"])
def test_coordinates_are_kept_for_drawing(name):
    instance = reading(fault(f"matrices/{name}.json")).instance
    assert instance.targets[0].position.to_dict() == {"lat": 48.13, "lon": 11.52, "node": 1}


def test_each_service_numbers_or_names_its_places():
    assert names(fault("matrices/osrm.json")) == ["2", "3", "4", "5"]
    assert names(fault("matrices/google_routes.json")) == ["1", "2", "3", "4"]
    assert names(fault("matrices/google_legacy.json"))[0] == "1 Test Lane"


def test_only_distances_are_announced():
    content = json.dumps({"code": "Ok", "distances": METRES})
    assert reading(content).instance.distances.tolist() == METRES
    assert "no times" in warnings(content)


def test_osrm_tells_of_far_places_and_of_guesses():
    osrm = document("osrm") | {"fallback_speed_cells": [[0, 1], [1, 0]]}
    osrm["sources"][2]["distance"] = 1234.5
    assert "place 3 by 1,234 m" in warnings(json.dumps(osrm))
    assert "no road for 2 legs" in warnings(json.dumps(osrm))


def test_openrouteservice_has_its_unit_and_places_that_it_did_not_find():
    ors = document("null_island") | {"distances": METRES}
    ors["metadata"] = {"service": "matrix", "query": {"units": "mi"}}
    ors["sources"][3] = ors["destinations"][3] = ors["durations"][3][3] = None
    assert seconds(ors) == without(*(leg for n in (0, 1, 2, 4) for leg in ((3, n), (n, 3))))
    assert reading(json.dumps(ors)).instance.distance_unit == "mi"


def test_valhalla_has_miles_and_nulls():
    verbose = document("valhalla_verbose") | {"units": "miles"}
    verbose["sources_to_targets"][1][2] |= {"time": None, "distance": None}
    assert seconds(verbose) == without((1, 2))
    assert reading(json.dumps(verbose)).instance.distance_unit == "mi"
    assert_refused(json.dumps(verbose | {"units": "leagues"}), '"leagues" is not one of')


def test_graphhopper_may_answer_later_and_with_times_alone():
    assert seconds({"status": "finished", "solution": {"times": SECONDS, "info": {}}}) == SECONDS


def test_googles_statuses_and_traffic():
    google = document("google_legacy")
    google["rows"][1]["elements"][2] = {"status": "ZERO_RESULTS"}
    assert seconds(google) == without((1, 2))
    assert "failed" not in warnings(json.dumps(google))
    google["rows"][2]["elements"][4] = {"status": "MAX_ROUTE_LENGTH_EXCEEDED"}
    assert seconds(google) == without((1, 2), (2, 4))
    assert 'to "4 Test Lane" it says "MAX_ROUTE_LENGTH_EXCEEDED"' in warnings(json.dumps(google))
    google["rows"][0]["elements"][1]["duration_in_traffic"] = {"value": 555}
    assert seconds(google)[0][:3] == [0, 555, 420]


def test_googles_routes_come_in_any_order_and_leave_out_zeros():
    elements = document("google_routes")
    elements[7] = {"originIndex": 1, "destinationIndex": 2, "condition": "ROUTE_NOT_FOUND"}
    elements[14] = {"originIndex": 2, "destinationIndex": 4, "status": {"code": 4, "message": "?"}}
    elements = [{k: v for k, v in own.items() if v not in (0, "0s")} for own in elements]
    random.Random(0).shuffle(elements)
    assert seconds(elements) == without((1, 2), (2, 4))
    assert 'From "2" to "4" it says "?"' in warnings(json.dumps(elements))
    lines = "\n".join(map(json.dumps, elements)).replace("Index", "_index")
    assert reading(lines).instance == reading(json.dumps(elements)).instance


def test_googles_whole_numbers_may_be_text_or_have_a_point():
    for spelt in (str, float):
        elements = [
            {key: spelt(value) if type(value) is int else value for key, value in own.items()}
            for own in document("google_routes")
        ]
        assert seconds(elements) == SECONDS


def test_googles_routes_must_be_whole():
    elements = document("google_routes")
    assert_refused(json.dumps(elements[:5]), "from 1 place to 5", "all pairs")
    assert_refused(json.dumps(elements[:1] + elements[2:5] + elements[6:]), "origin 0", "ion 1")
    assert_refused(json.dumps([*elements, elements[1] | {"duration": "9s"}]), "item 26", "same")
    assert_refused(json.dumps([*elements, {"originIndex": 10**6}]), "limit of 3,000")
    assert_refused(json.dumps([elements[0] | {"duration": "soon"}]), "item 1", '"soon"')


def test_anyones_trips_are_not_googles():
    trips = [{"originIndex": a, "destinationIndex": 1 - a, "distance": 5 + a} for a in (0, 1)]
    assert reading(json.dumps(trips)).instance.distances.tolist() == [[0, 5], [6, 0]]


def test_destinations_may_come_in_another_order():
    order = [2, 0, 1, 4, 3]
    osrm, google = document("osrm"), document("google_legacy")
    lists = [osrm["destinations"], *osrm["durations"], *osrm["distances"]]
    lists += [google["destination_addresses"], *(row["elements"] for row in google["rows"])]
    for own in lists:
        own[:] = [own[n] for n in order]
    assert seconds(osrm) == seconds(google) == SECONDS


def test_sources_must_be_the_destinations():
    osrm, google = document("osrm"), document("google_legacy")
    osrm["destinations"][1]["location"] = [12, 49]
    google["destination_addresses"][1] = "Elsewhere"
    for own in (osrm, google, {"times": [[5, 6], [7, 8]], "info": {}}):
        assert_refused(json.dumps(own), "sources are not the destinations")
    assert_refused(fault("matrices/one_source.json"), "Ask the service for all pairs")
    assert_refused(json.dumps(google | {"rows": google["rows"][:2]}), "from 2 places to 5")


@pytest.mark.parametrize(
    ("own", "phrases"),
    [
        ({"code": "TooBig", "message": "Too many"}, ("OSRM or Mapbox", '"TooBig: Too many"')),
        ({"message": "Invalid\n\x1b[2JToken"}, ("a routing service", '"Invalid [2JToken"')),
        ({"error": {"code": 6004, "message": "Big"}, "info": {}}, ("openrouteservice", "Big")),
        ({"error": "Quota exceeded"}, ("a routing service", '"Quota exceeded"')),
        ({"error_code": 154, "error": "Far", "status_code": 400}, ("Valhalla", '"154: Far"')),
        ({"message": "Lost", "hints": [{"message": "Lost"}]}, ("GraphHopper", '"Lost"')),
        ({"status": "processing"}, ("GraphHopper", "still at work")),
        ({"job_id": "7"}, ("GraphHopper", "still at work")),
        (
            {"origin_addresses": [], "rows": [], "status": "DENIED", "error_message": "No key"},
            ("Google", '"DENIED: No key"'),
        ),
        ([{"error": {"code": 400, "message": "Mask", "status": "BAD"}}], ("Google", '"BAD: Mask"')),
        ({"rows": [{"elements": [{"status": "NOT_FOUND"}] * 2}] * 2}, ("Google", '"NOT_FOUND"')),
        ({"code": "Ok", "durations": SECONDS, "distances": [[0]]}, ("5 rows", "has 1")),
        ({"code": "Ok", "durations": [[0, -1], [1, 0]]}, ("durations[0][1]", "not -1")),
        ({"durations": [[0, 1], [1]]}, ("durations[1]", "2 values")),
    ],
)
def test_errors_are_reported_in_the_services_words(own, phrases):
    assert_refused(json.dumps(own), *phrases)


def test_places_with_a_message_are_no_error():
    places = [{"name": name, "x": n, "y": 1} for n, name in enumerate("ABC")]
    assert names(json.dumps({"code": "Done", "message": "Fine", "data": places})) == ["B", "C"]


def test_a_vehicles_own_reply_has_both_tables():
    tables = read_tables(fault("matrices/osrm.json"), Notes())
    assert (tables.durations.tolist(), tables.distances.tolist()) == (SECONDS, METRES)
    assert (tables.time_unit, tables.distance_unit, tables.is_labelled) == ("s", "m", False)
    assert tables.places[1] == {"id": "2", "node": 1, "lat": 48.13, "lon": 11.52}


@pytest.mark.parametrize(
    ("name", "size", "first_to_second", "unit"),
    [
        ("graphhopper_matrix", 4, 886, "m"),
        ("mapbox_3x3", 3, 1836, None),
        ("osrm_table_monaco", 12, None, "m"),
        ("valhalla_matrix_monaco_concise", 12, 114, "km"),
        ("valhalla_matrix_monaco_verbose", 12, 114, "km"),
    ],
)
def test_real_replies(name, size, first_to_second, unit):
    real = json.loads((data_folder("roads") / f"{name}.json").read_text())
    table = seconds(real)
    assert (len(table), table[0][1]) == (size, first_to_second or real["durations"][0][1])
    assert reading(json.dumps(real)).instance.distance_unit == unit


@pytest.mark.parametrize("name", ["graphhopper_matrix_error", "osrm_table_error"])
def test_real_errors(name):
    content = (data_folder("roads") / f"{name}.json").read_text()
    assert_refused(content, "an error from", json.loads(content)["message"])


@pytest.mark.parametrize("indent", [None, 1])
def test_large_files_are_parsed_another_way_to_the_same_end(monkeypatch, indent):
    def outcome(content):
        try:
            return reading(content)
        except mdtsp.InputError as error:
            return str(error)

    documents = [*map(document, [*WITH_BOTH, "null_island", "one_source", "largest_integer"])]
    documents += [
        {"solution": document("graphhopper")},
        {"times": SECONDS, "note": {"times": [[1]]}},
        [[None, 7, 8], [7, 0, 5], [8, 6, 0]],
        [[0, True], [1, 0]],
    ]
    whole = [json.dumps(own, indent=indent) for own in documents]
    texts = [*whole, *(text[:-9] for text in whole), *(text + "]" for text in whole)]
    expected = [*map(outcome, texts)]
    monkeypatch.setattr(large_tables, "_LEAST_BYTES", 0)
    assert not isinstance(large_tables.parse_with_arrays(whole[0].encode())["durations"], list)
    assert [*map(outcome, texts)] == expected
