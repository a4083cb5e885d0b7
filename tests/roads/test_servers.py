"""Servers that misbehave, played by a stand-in on loopback; and input that reaches no server."""

import json
import socket
import threading
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qs

import pytest

import mdtsp
from mdtsp import InputError
from mdtsp.roads import describe_source, server, with_roads
from tests.roads.town import at, town_document


@pytest.fixture(autouse=True)
def pauses(monkeypatch):
    taken = []
    monkeypatch.setattr(server, "sleep", taken.append)
    return taken


def table(target, seconds=60, metres=500, metres_to_road=0):
    """A reply in which every leg is alike."""
    path, _, query = target.partition("?")
    places = [list(map(float, each.split(","))) for each in path.rpartition("/")[2].split(";")]
    sides = {
        side: [
            {"location": places[int(index)], "distance": metres_to_road}
            for index in parse_qs(query)[side][0].split(";")
        ]
        for side in ("sources", "destinations")
    }
    rows, columns = map(len, sides.values())
    cells = {"durations": [[seconds] * columns] * rows, "distances": [[metres] * columns] * rows}
    return {"code": "Ok", **sides, **cells}


@contextmanager
def stand_in(answer):
    """`answer(target)` gives a body, or a status, a body and headers. Yields address, requests."""
    requests = []

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            requests.append(self)
            given = answer(self.path)
            status, body, headers = given if isinstance(given, tuple) else (200, given, {})
            with suppress(OSError):
                self.send_response(status)
                for name, value in headers.items():
                    self.send_header(name, value)
                self.end_headers()
                self.wfile.write(body if isinstance(body, bytes) else json.dumps(body).encode())

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as running:
        threading.Thread(target=running.serve_forever, args=(0.005,)).start()
        try:
            yield f"http://127.0.0.1:{running.server_port}", requests
        finally:
            running.shutdown()


def car_profile(address, targets=("Mill",)):
    return with_roads(town_document(targets), address)[0].profiles["car"]


def test_a_busy_server_is_asked_again_after_ever_longer_pauses(pauses):
    faults = [(503, b"", {}), (429, b"", {"Retry-After": "7"}), (200, b"{", {"Content-Length": 9})]
    with stand_in(lambda target: faults.pop(0) if faults else table(target)) as (address, _):
        assert car_profile(address).durations.tolist() == [[0, 1], [1, 0]]
    assert pauses == [0.5, 7, 2]


def test_a_server_that_is_down_or_silent_is_given_up(monkeypatch):
    monkeypatch.setattr(server, "TIMEOUT_SECONDS", 0.05)
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        address = f"http://127.0.0.1:{silent.getsockname()[1]}"
        with pytest.raises(InputError, match=r"cannot be reached \(.*refused\), after 4 tries"):
            car_profile(address)
        silent.listen()
        with pytest.raises(InputError, match=r"does not answer within 0\.05 s, after 2 tries"):
            car_profile(address)


NONSENSE = {
    "a web page": lambda _: b"<html>Welcome</html>",
    "not found": lambda _: (404, b"", {}),
    "a list": lambda _: [1, 2],
    "deep": lambda _: b"[" * 100_000,
    "no table": lambda _: {"code": "Ok"},
    "no waypoints": lambda target: table(target) | {"sources": []},
    "too small": lambda target: table(target) | {"durations": [[0]]},
    "ragged": lambda target: table(target) | {"durations": [[0, 1], [1]]},
    "words": lambda target: table(target, seconds="soon"),
    "negative": lambda target: table(target, seconds=-60),
    "huge": lambda target: table(target, seconds=10**400),
    "nowhere": lambda target: table(target, metres_to_road=float("nan")),
}


@pytest.mark.parametrize("answer", NONSENSE.values(), ids=NONSENSE)
def test_nonsense_is_an_error(answer):
    with stand_in(answer) as (address, _), pytest.raises(InputError, match="not what OSRM gives"):
        car_profile(address)


def test_a_reply_has_a_largest_size(monkeypatch):
    monkeypatch.setattr(server, "MAX_REPLY_BYTES", 1_000_000)
    with (
        stand_in(lambda _: b" " * 2_000_000) as (address, _),
        pytest.raises(InputError, match="larger than 1 MB"),
    ):
        car_profile(address)


def test_a_redirect_is_not_followed():
    with (
        stand_in(table) as (elsewhere, requests),
        stand_in(lambda target: (307, b"", {"Location": elsewhere + target})) as (address, _),
        pytest.raises(InputError, match="redirects"),
    ):
        car_profile(address)
    assert requests == []


def test_a_negative_distance_is_none_and_null_is_no_way():
    with stand_in(lambda target: table(target, metres=-0.3)) as (address, _):
        assert car_profile(address).distances.tolist() == [[0, 0], [0, 0]]
    with stand_in(lambda target: table(target, seconds=None)) as (address, _):
        assert car_profile(address).to_dict()["durations"] == [[0, None], [None, 0]]


def test_requests_shrink_to_what_a_proxy_lets_through():
    def proxy(target):
        return (414, b"", {}) if len(target) > 1_000 else table(target)

    with stand_in(proxy) as (address, _):
        assert car_profile(address, [(n, 50) for n in range(59)]).durations.sum() == 60 * 59
    with (
        stand_in(lambda _: (400, {"code": "TooBig"}, {})) as (address, _),
        pytest.raises(InputError, match=r'refused .* "TooBig"'),
    ):
        car_profile(address)


def test_a_server_with_tables_alone_serves_with_warnings():
    def tables_alone(target):
        return table(target, metres_to_road=80) if "/table/" in target else (404, b"", {})

    with stand_in(tables_alone) as (address, _):
        instance, (warning,) = with_roads(town_document(["Mill"]), address)
        result = mdtsp.solve(instance)
    assert "islands go unnoticed" in warning
    assert result.makespan == 2 and "drawn as straight lines" in result.warnings[0]


@pytest.mark.parametrize("status", [400, 401, 404, 500])
def test_secrets_in_an_address_reach_the_server_and_nobody_else(status):
    def echo(target):
        refusal = (status, {"code": "InvalidUrl", "message": target}, {})
        return table(target) if "/table/" in target else refusal

    with stand_in(echo) as (address, requests):
        secret = address.replace("//", "//ann:secret%2F1@") + "/secret2/?key=secret3"
        activities = []
        instance, _ = with_roads(town_document(), secret, activities.append)
        result = mdtsp.solve(instance)
    assert requests[0].path.startswith("/secret2/table/v1/driving/9.000000,47.002248;")
    assert requests[0].path.endswith("&key=secret3")
    assert requests[0].headers["Authorization"] == "Basic YW5uOnNlY3JldC8x"
    assert address in result.warnings[0]
    shown = [result.to_dict(), activities, dict(instance.profiles), describe_source(secret)]
    assert "secret" not in repr(shown)


@pytest.mark.parametrize(
    ("source", "fault"),
    [
        ("ftp://secret@127.0.0.1", "must begin with http"),
        ("localhost:5000", "must begin with http"),
        ("ann:secret@localhost", "must begin with http"),
        ("http://", "must begin with http"),
        ("http://ann:1/secret@127.0.0.1", "write / as %2F"),
        ("http://127.0.0.1:secret", "must begin with http"),
        ("", "need one source"),
        ("car=a.osm,car=b.osm", "need one source for car"),
        ("car=a.osm,bike=b.osm", 'a source for "bike"'),
        ("foot=a.osm", "no source for travel by car"),
        ("absent.osm.pbf", "absent.osm.pbf: there is no such file"),
        ("~no-such-user/a.osm", "there is no such file"),
        ("a\0b", "there is no such file"),
        ("x" * 5_000, "cannot be read|no such file"),
    ],
    ids=lambda each: repr(each[:30]),
)
def test_a_bad_source_is_explained(source, fault):
    with pytest.raises(InputError, match=fault) as error:
        with_roads(town_document(), source)
    assert "secret" not in str(error.value)


def test_a_source_is_described_without_its_folder():
    source = "car=https://127.0.0.1:5000/osrm,foot=/maps/town, old.osm.pbf"
    assert describe_source(source) == "https://127.0.0.1:5000 for car, town, old.osm.pbf for foot"


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        ({"targets": [{"id": "a", "x": 1, "y": 2}]}, "no latitude and longitude"),
        ({"targets": [{"id": n, **at(n, 0)} for n in range(3_000)]}, "3,001 places are more"),
        ({"targets": [{"id": "a", **at(0, 0)}] * 2}, "is repeated"),
        ({"distances": [[0]]}, "cannot stand beside roads"),
        ({"profiles": {"car": {"roads": "car"}, "boat": {"durations": [[0]]}}}, 'needs a "node"'),
    ],
)
def test_a_bad_document_is_refused_before_anything_is_sent(change, fault):
    with stand_in(table) as (address, requests), pytest.raises(InputError, match=fault):
        with_roads(town_document() | change, address)
    assert requests == []
