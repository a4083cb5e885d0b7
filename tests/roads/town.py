"""A small street map of our own, and an OSRM server for it on loopback.

       ┌─┬─┬─┬─┐            A grid 2 km across, of streets 100 m apart and five avenues.
     │ ├─┼─┼─┼─┤            To its west, 120 m off, a lane behind a wall.
       ├─┼─┼─┼─┤    ───     To its east, 1 km off, an island with a street.
       ├─┼─┼─┼─┤
       └→┴→┴→┴→┘            The south street is one-way, eastwards.
       ┊                    A footpath leads 400 m to the park.

Import the fixtures `town` and `town_server` into a test module or a conftest.py to use them.
"""

import math
import os
import socket
import subprocess
import sys
import time
from contextlib import contextmanager
from xml.etree import ElementTree

import pytest

from mdtsp.roads import why_no_extracts
from mdtsp.roads.installation import engine_folder

SOUTH, WEST = 47.0, 9.0
METRES_PER_DEGREE = 111_195
LINES = range(0, 2_001, 100)
AVENUES = (0, 400, 1_000, 1_600, 2_000)  # few, since a full grid takes OSRM seconds to prepare
STREET_KMH = 36


def at(east, north):
    """The position so many metres from the grid's south-west corner."""
    lon = WEST + east / METRES_PER_DEGREE / math.cos(math.radians(SOUTH))
    return {"lat": round(SOUTH + north / METRES_PER_DEGREE, 6), "lon": round(lon, 6)}


PLACES = {
    "Yard": at(0, 250),
    "Mill": at(450, 0),  # on the one-way street, as is Quay
    "Quay": at(1_550, 0),
    "School": at(1_000, 1_050),
    "North": at(250, 2_000),
    "Walled": at(-120, 1_550),
    "Park": at(0, -400),
    "Island": at(3_050, 1_000),
    "Lighthouse": at(3_350, 1_000),  # on the island too
}
MAINLAND = ("Mill", "Quay", "School", "North")


def town_document(targets=MAINLAND, kinds=("car",), depot="Yard"):
    """A vehicle of each kind, named after it. A target is a name in PLACES, or metres for `at`."""
    return {
        "profiles": {kind: {"roads": kind} for kind in kinds},
        "vehicles": [{"id": kind, "depot": dict(PLACES[depot]), "profile": kind} for kind in kinds],
        "targets": [{"id": str(each), **(PLACES.get(each) or at(*each))} for each in targets],
    }


def town_xml():
    street = {"highway": "residential", "maxspeed": str(STREET_KMH)}
    ways = [([(x, 0) for x in LINES], street | {"oneway": "yes"})]
    ways += [([(x, y) for x in LINES], street) for y in LINES[1:]]
    ways += [([(x, y) for y in LINES], street) for x in AVENUES]
    # With these dead ends, the grid has the 1,000 lanes that make it OSRM's main network.
    ways += [([(x, y), (x, y + 15)], street) for x in {*LINES} - {*AVENUES} for y in LINES[1:-1]]
    ways += [([(3_000, 1_000), (3_200, 1_000), (3_400, 1_000)], street)]
    ways += [([(0, 0), (0, -400)], {"highway": "footway"})]
    ways += [([(-120, 1_500), (-120, 1_600)], street)]
    root, ids = ElementTree.Element("osm", version="0.6"), {}
    for point in dict.fromkeys(point for points, _ in ways for point in points):
        ids[point] = str(len(ids) + 1)
        ElementTree.SubElement(
            root, "node", {k: str(v) for k, v in at(*point).items()}, id=ids[point]
        )
    for number, (points, tags) in enumerate(ways, 1):
        way = ElementTree.SubElement(root, "way", id=str(number))
        for point in points:
            ElementTree.SubElement(way, "nd", ref=ids[point])
        for key, value in tags.items():
            ElementTree.SubElement(way, "tag", k=key, v=value)
    return ElementTree.tostring(root, encoding="utf-8", xml_declaration=True)


def need_engine():
    if reason := why_no_extracts():
        is_expected = os.environ.get("CI") and sys.version_info >= (3, 12)
        (pytest.fail if is_expected else pytest.skip)(reason)


@contextmanager
def osrm_server(extract, folder, *flags, kind="car"):
    """The address of `osrm-routed`, on a network that is built here without the package's help."""
    engine, network = engine_folder(), folder / "served.osrm"
    profile = engine / "share" / "profiles" / f"{kind}.lua"
    for command in (["extract", extract, "-p", profile, "-o", network], ["contract", network]):
        subprocess.check_output([engine / "bin" / f"osrm-{command[0]}", *command[1:]])
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    command = [engine / "bin" / "osrm-routed", network, "-i", "127.0.0.1", "-p", str(port), *flags]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL) as server:
        try:
            while not _is_listening(port):
                assert server.poll() is None
                time.sleep(0.02)
            yield f"http://127.0.0.1:{port}"
        finally:
            server.kill()


def _is_listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


@pytest.fixture(scope="session")
def town(tmp_path_factory):
    """The path of the town's extract. From here on, networks stay out of the user's cache."""
    need_engine()
    path = tmp_path_factory.mktemp("town") / "town.osm"
    path.write_bytes(town_xml())
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("MDTSP_ROADS_CACHE", str(tmp_path_factory.mktemp("cache")))
        yield path


@pytest.fixture(scope="session")
def town_server(town, tmp_path_factory):
    """The address of a server for cars."""
    with osrm_server(town, tmp_path_factory.mktemp("server")) as address:
        yield address
