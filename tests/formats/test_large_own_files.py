"""Whatever mdtsp writes as an instance or a result opens again. The limits are scaled down here."""

import codecs
import gzip
import io
import json
import tracemalloc

import numpy as np
import pytest

import mdtsp
from mdtsp.formats import EXPORTS, INSTANCE_EXPORTS, limits, read_file
from mdtsp.formats.documents import json_text, large_tables
from mdtsp.formats.files import read_stream
from tests.formats.helpers import assert_refused, reading

as_json = EXPORTS[".json"].write


def with_tables(size):
    """A van and a bicycle with two tables each, and a leg that has no way."""
    tables = 1 + np.random.default_rng(size).random((4, size, size))
    tables[:, 1, 2] = np.inf
    return mdtsp.Instance.from_dict(
        {
            "name": "Δ 🚲",
            "profiles": {
                "van": {"durations": tables[0], "distances": tables[1]},
                "bicycle": {"durations": tables[2], "distances": tables[3]},
            },
            "vehicles": [{"id": n, "depot": {"node": 0}, "profile": n} for n in ("van", "bicycle")],
            "targets": [{"id": f"t{node}", "node": node} for node in range(1, size)],
        }
    )


@pytest.fixture
def small_limits(monkeypatch):
    monkeypatch.setattr(limits, "MAX_FILE_BYTES", 10_000)
    monkeypatch.setattr(json_text, "MAX_CELLS", 1_000)
    monkeypatch.setattr(large_tables, "_LEAST_BYTES", 0)


def test_tables_are_written_as_to_dict_has_them():
    plain = reading("[[0, 1e-7, 3], [4, 0, 1e15], [6.5, 7, 0]]").instance
    for instance in (with_tables(4), plain, reading("[[0, null], [4, 0]]").instance):
        for subject in (instance, mdtsp.solve(instance, "search", iterations=1)):
            written = json.loads(as_json(subject))
            assert written == subject.to_dict()
            assert list(written) == list(subject.to_dict())


def test_own_files_reopen_beyond_the_limits_of_others(small_limits, tmp_path):
    result = mdtsp.solve(with_tables(30), "search", iterations=1)
    data = as_json(result)
    assert len(data) > 5 * limits.MAX_FILE_BYTES
    (tmp_path / "result.json").write_bytes(data)
    assert read_file(tmp_path / "result.json").result.to_dict() == result.to_dict()
    assert read_stream(io.BytesIO(data)) == data
    assert reading(codecs.BOM_UTF8 + as_json(result.instance)).instance == result.instance
    assert reading(json.dumps(result.to_dict())).instance == result.instance
    assert_refused(gzip.compress(data[:50] + b" " * len(data)), "unpacked", "larger than the limit")
    assert_refused(data.replace(b'"format"', b'"other"'), "larger than the limit")


def test_paths_may_take_a_result_beyond_the_limit_on_values(monkeypatch):
    result = mdtsp.solve(with_tables(3), "search", iterations=1)
    street = [{"lat": 43.731357, "lon": 7.419557}] * 500
    document = result.to_dict()
    for route in document["routes"]:
        route["path"] = [street] * (len(route["targets"]) + 1) if route["targets"] else None
    data = as_json(mdtsp.Result.from_dict(document))
    for name in ("MAX_FILE_BYTES", "MAX_CELLS", "_MOST_CONTAINERS"):
        monkeypatch.setattr(json_text, name, getattr(json_text, name) // 10_000)
    assert data.count(b"{") > json_text._MOST_CONTAINERS
    assert as_json(reading(data).result) == data


@pytest.mark.parametrize("cell", ["-1", "NaN", "true", '"7"', "1e16", "1, 1", "Infinity", "[1]"])
def test_a_large_file_gets_the_errors_of_a_small_one(monkeypatch, cell):
    def outcome():
        try:
            return reading(as_json(with_tables(3)).decode().replace("null", cell, 1)).instance
        except mdtsp.InputError as error:
            return str(error).replace("-1.0", "-1")

    expected = outcome()
    monkeypatch.setattr(large_tables, "_LEAST_BYTES", 0)
    assert outcome() == expected


def test_tables_never_become_lists():
    """Beside the file: two copies of 8 bytes an entry. A float in a list takes 32."""
    instance = with_tables(250)
    entries = 4 * 250**2
    tracemalloc.start()
    try:
        data = as_json(instance)
        assert reading(data).instance == instance
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < len(data) + 28 * entries


def test_what_would_not_reopen_is_not_written(small_limits, monkeypatch):
    instance = with_tables(30)
    data = as_json(instance)
    with pytest.raises(mdtsp.InputError, match="Save it as JSON"):
        INSTANCE_EXPORTS[".csv"].write(instance)
    monkeypatch.setattr(limits, "MAX_OWN_FILE_BYTES", len(data) - 1)
    with pytest.raises(mdtsp.InputError, match="to be written is larger"):
        as_json(instance)
    monkeypatch.setattr(limits, "MAX_TABLE_ENTRIES", 4 * 30**2 - 1)
    with pytest.raises(mdtsp.InputError, match="more entries in all"):
        as_json(instance)


def test_too_many_tables_are_refused_before_any_solving(monkeypatch):
    monkeypatch.setattr(limits, "MAX_TABLE_ENTRIES", 7)
    uploads = dict.fromkeys(("a.json", "b.json"), b"[[0, 1], [2, 0]]")
    fleet = b"name,matrix\nA,a.json\nB,b.json\n"
    assert_refused("x,y\n0,0\n3,4\n", "more entries in all", fleet=fleet, uploads=uploads)
