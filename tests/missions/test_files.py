"""The names of mission files, and writing a set of them whole."""

import io
import os
import re
import unicodedata
import zipfile

import pytest

from mdtsp import InputError, Instance
from mdtsp.formats.files import write_together
from tests.charts.plans import result_of
from tests.missions.plans import PLAN, at, missions, track

NAMES = [
    *("../../up", "/root", "C:\\x", "a/b", "a\\b", "a b", "a-b", "A-B", "a-b_2", "a", "a-1"),
    *("CON", "nul.txt", "..", ".", "?", "*", "x\ty", "x\u202ey", "trailing.", "~", "-o"),
    *("é", "e\u0301", "É", "ß", "ss", "ı", "I", "i", "Ａ", "ड्रोन", "无人机" * 30, "无人机" * 31),
]


def test_every_sortie_gets_a_plain_name_of_its_own():
    document = {
        "vehicles": [{"id": n, "depot": at(0, 0), "speed": 36, "endurance": 60} for n in NAMES],
        "targets": [{"id": f"t{n}", **at(n + 1, 0)} for n in range(2 * len(NAMES))],
    }
    plan = [(2 * n, -1, 2 * n + 1) for n in range(len(NAMES))]
    made = missions(result_of(Instance.from_dict(document), plan))
    files = made.files("m", PLAN)
    assert [track(data)[1][0] for data in files.values()] == list(range(1, 2 * len(NAMES) + 1))
    for fold in (str.lower, str.upper, str.casefold):
        assert len({unicodedata.normalize("NFD", fold(name)) for name in files}) == len(files)
    for name in files:
        assert re.fullmatch(r'm-[^\x00-\x20./\\:*?"<>|\u202e]+-[12]\.plan', name)
        assert len(name.encode()) < 100
    assert track(files["m-a-b-1.plan"])[1][0] == 2 * NAMES.index("a-b") + 1
    assert {"m-a-b_2-1.plan", "m-ड्रोन-2.plan", "m-a-1-2.plan"} < files.keys()

    archive = zipfile.ZipFile(io.BytesIO(made.zipped("../con.x", [PLAN]).data))
    assert archive.namelist() == ["README.txt", *(f"con-x{name[1:]}" for name in files)]


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.mark.parametrize("failing", range(5))
@pytest.mark.parametrize("fault", [PermissionError(13, "Permission denied"), KeyboardInterrupt()])
def test_a_set_is_written_whole_or_not_at_all(tmp_path, monkeypatch, failing, fault):
    for name in "ac":
        (tmp_path / name).write_bytes(b"old")
    files, replace, calls = {tmp_path / name: b"new" for name in "abc"}, os.replace, iter(range(99))

    def unreliable(source, destination):
        if next(calls) == failing:
            raise fault
        replace(source, destination)

    monkeypatch.setattr(os, "replace", unreliable)
    with pytest.raises(InputError if isinstance(fault, OSError) else KeyboardInterrupt):
        write_together(files)
    assert contents(tmp_path) == dict.fromkeys("ac", b"old")
    write_together(files)
    assert contents(tmp_path) == dict.fromkeys("abc", b"new")


def test_a_link_does_not_lead_a_mission_out_of_its_folder(tmp_path):
    (tmp_path / "other").write_bytes(b"kept")
    (tmp_path / "link").symlink_to(tmp_path / "other")
    write_together({tmp_path / "link": b"new"})
    assert contents(tmp_path) == {"other": b"kept", "link": b"new"}
