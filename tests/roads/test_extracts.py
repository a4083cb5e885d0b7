"""Building, the cache, and what becomes of the engine's processes."""

import bz2
import gzip
import os
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import psutil
import pytest

import mdtsp
from mdtsp import InputError
from mdtsp.roads import installation, with_roads
from mdtsp.roads.cache import cached
from tests.roads.town import town_document, town_xml


def fetch(extract):
    """Whether a network was built. The distance from the yard to the mill must be right."""
    activities = []
    instance, _ = with_roads(town_document(["Mill"]), extract, activities.append)
    assert instance.profiles["car"].distances[0, 1] == pytest.approx(0.7, rel=0.01)
    return any(each.startswith("building the car network") for each in activities)


def variant(folder, number):
    path = folder / f"{number}.osm"
    path.write_bytes(town_xml() + b"\n" * number)
    return path


def test_each_content_is_built_once_and_in_silence(town, empty_cache, tmp_path, capfd):
    renamed = shutil.copy(town, tmp_path / "-- a name, with=signs")
    assert [fetch(town), fetch(town), fetch(renamed)] == [True, False, False]
    assert fetch(variant(tmp_path, 1))
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize("packer", [gzip, bz2])
def test_packed_xml_is_known_by_its_content(town, tmp_path, packer):
    (tmp_path / "download").write_bytes(packer.compress(town_xml()))
    assert fetch(str(tmp_path / "download"))


def test_of_several_at_once_one_builds(town, empty_cache):
    with ThreadPoolExecutor() as pool:
        assert sorted(pool.map(fetch, [town] * 3)) == [False, False, True]


def test_a_damaged_network_is_built_again(town, empty_cache):
    fetch(town)
    (graph,) = empty_cache.glob("*/*.hsgr")
    graph.write_bytes(graph.read_bytes()[:-5_000] + b"\1" * 5_000)
    assert fetch(town)
    graph.with_name("checksums.json").write_text("{")
    assert fetch(town)


def test_the_cache_drops_what_was_used_longest_ago(empty_cache, monkeypatch):
    monkeypatch.setenv("MDTSP_ROADS_CACHE_MB", "3")
    for key in "abac":
        with cached(key, lambda folder: (folder / "data").write_bytes(bytes(1_200_000)), str):
            pass
        for stamp in empty_cache.glob("*/checksums.json"):  # let time pass
            os.utime(stamp, (0, stamp.stat().st_mtime - 10))
    assert sorted(path.name for path in empty_cache.iterdir()) == ["a", "a.lock", "c", "c.lock"]


def test_paths_need_the_network_or_the_extract(town, empty_cache, tmp_path):
    extract = variant(tmp_path, 0)
    instance, _ = with_roads(town_document(), extract)
    shutil.rmtree(empty_cache)
    assert mdtsp.solve(instance).routes[0].path
    extract.unlink()
    assert mdtsp.solve(instance).routes[0].path
    shutil.rmtree(empty_cache)
    result = mdtsp.solve(instance)
    assert result.status == "optimal" and "has changed or gone" in result.warnings[0]


def test_without_a_writable_cache_the_temporary_folder_serves(town, tmp_path, monkeypatch):
    monkeypatch.setenv("MDTSP_ROADS_CACHE", str(town))  # a file: not even root can write in it
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    (warning,) = with_roads(town_document(), town)[1]
    assert "kept in the temporary folder" in warning
    assert not fetch(town)


@pytest.mark.parametrize(
    ("content", "fault"),
    [
        (b"", "is not an OpenStreetMap extract"),
        (b"id,lat,lon\n", "is not an OpenStreetMap extract"),
        (b'<osm version="0.6"></osm>', "holds no roads for travel by car"),
        (town_xml()[:9_000], "could not build .*XML parsing error"),
        (b"\0\0\0\r\n\tOSMHeader\x18" + b"\xff" * 50, "could not build"),
    ],
    ids=["empty", "table", "no roads", "cut short", "damaged"],
)
def test_a_bad_extract_is_named_and_leaves_nothing(empty_cache, tmp_path, content, fault):
    (tmp_path / "bad.osm.pbf").write_bytes(content)
    with pytest.raises(InputError, match=f"^bad.osm.pbf: .*{fault}"):
        fetch(tmp_path / "bad.osm.pbf")
    assert list(empty_cache.glob("*")) == []


def test_a_crash_of_the_engine_is_only_an_error(town):
    def crash(_):
        for child in psutil.Process().children():
            with suppress(psutil.Error):
                if any(each.endswith("engine_process.py") for each in child.cmdline()):
                    child.kill()

    fetch(town)
    with pytest.raises(InputError, match="the routing engine ended"):
        with_roads(town_document(), town, crash)


# Its engine only sleeps.
_ENDLESS_BUILD = """
from mdtsp.roads.building import build_network
from mdtsp.roads.cache import cached

def build(folder):
    (folder / "bin").mkdir()
    (folder / "bin" / "osrm-extract").write_text("#!/bin/sh\\nexec sleep 600")
    (folder / "bin" / "osrm-extract").chmod(0o700)
    build_network(folder, folder / "map.osm", "map", "car", folder, str)

with cached("endless", build, str):
    pass
"""


def is_running(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() != psutil.STATUS_ZOMBIE


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere it ends at its next line of output")
@pytest.mark.parametrize("ending", ["SIGINT", "SIGKILL"])
def test_a_build_ends_with_its_parent_and_is_cleared_away(town, empty_cache, ending):
    with psutil.Popen([sys.executable, "-c", _ENDLESS_BUILD], stderr=subprocess.DEVNULL) as parent:
        while "sleep" not in [p.name() for p in parent.children(recursive=True)]:
            assert parent.poll() is None
            time.sleep(0.02)
        descendants = parent.children(recursive=True)
        parent.send_signal(getattr(signal, ending))
    for _ in range(3_000):
        if any(map(is_running, descendants)):
            time.sleep(0.02)
    assert not any(map(is_running, descendants))
    assert fetch(town)
    assert list(empty_cache.glob("endless*")) == []


@pytest.mark.parametrize(
    ("system", "version", "way_out"),
    [
        ("linux", (3, 11, 7), "needs Python 3.12 or later"),
        ("win32", (3, 13, 0), "on Windows, WSL"),
        ("linux", (3, 12, 0), "pip install osrm-bindings"),
    ],
)
def test_without_the_engine_a_server_works_and_an_extract_says_why_not(
    town, town_server, monkeypatch, system, version, way_out
):
    monkeypatch.setattr(installation, "find_spec", lambda _: None)
    pretence = type("sys", (), {"platform": system, "version_info": version})
    monkeypatch.setattr(installation, "sys", pretence)
    monkeypatch.setattr(installation.platform, "machine", lambda: "x86_64")
    with pytest.raises(InputError, match=f"^town.osm: .*{way_out}.*address of an OSRM server"):
        fetch(town)
    assert not fetch(town_server)
