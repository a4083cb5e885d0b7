"""Missions from `solve` and `export`."""

import json
import shlex
import zipfile
from pathlib import Path

import pytest
from typer.testing import CliRunner

from mdtsp.cli import main, solve
from tests.missions.plans import at, box, flown, planned, track

THREE = [(0, 500, 1), (500, 0, 1), (-500, 0, 1)]
QUICK = "--method search --iterations 50 --threads 1"


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    save("three.json", planned(THREE, (0, -1, 1, -1, 2), endurance=9))
    save("two.json", planned(THREE, (0, 1, -1, 2), endurance=9))

    def invoke(line, status=0):
        outcome = CliRunner().invoke(main, shlex.split(line), catch_exceptions=False)
        assert outcome.exit_code == status, outcome.stderr
        return outcome.stderr

    return invoke


def save(name, subject):
    Path(name).write_text(json.dumps(subject.to_dict()))


def files(pattern="m*"):
    return {path.name: path.read_bytes() for path in sorted(Path().glob(pattern))}


def test_export_writes_what_solve_wrote(run):
    suffixes = ".csv", ".geojson", ".gpx", ".kml", ".json", ".plan", ".waypoints", ".litchi.csv"
    flags = "".join(f"-o m{suffix} " for suffix in suffixes) + "--altitude 45"
    save("site.json", planned(THREE, endurance=3).instance)
    said = run(f"solve site.json {QUICK} -o r.json {flags}")
    assert "Climbing, terrain and separation between vehicles are not planned" in said
    assert "not in flight" in said and 'sortie 3 of "a": 1 target at 45 m' in said
    written = files()
    assert len(written) == 5 + 3 * 3
    assert {each.height for each in flown(written["m-a-3.litchi.csv"])} == {45}
    for name in written:
        Path(name).unlink()
    run(f"export r.json {flags}")
    assert files() == written


def test_export_writes_the_report_and_the_workbook(run):
    assert "--altitude is not used" in run("export two.json -o m.html -o m.xlsx --altitude 60")
    assert b"</html>" in files()["m.html"] and zipfile.is_zipfile("m.xlsx")


@pytest.mark.parametrize(
    "flags, message",
    [
        ("-o m.plan", "m.plan: A mission needs the height"),
        ("-o m.zip --altitude 9000", "from 2 to 500 m"),
        ("-o m.litchi.csv --altitude 60 --speeds 60", "up to 54 km/h"),
        ("-o m.waypoints --altitude 60 --speeds 1", "no speed to fly at"),
        ("-o nowhere/m.plan --altitude 60", "Error: nowhere/m.plan: cannot write it"),
        (f"-o {'m' * 249}.plan --altitude 60", "cannot write it"),
        ("-o .plan --altitude 60", "put a name before the suffix"),
        ("-o m.litchi", ".html, .plan, .waypoints, .litchi.csv, .zip."),
    ],
    ids=lambda text: text[:30],
)
def test_what_can_be_refused_is_refused_before_solving(run, monkeypatch, flags, message):
    monkeypatch.setattr(solve, "solve", lambda *_, **__: pytest.fail("it began to solve"))
    assert message in run(f"solve two.json {flags}", 2)
    assert not files()


def test_a_refusal_after_solving_loses_nothing(run):
    save("site.json", planned([(0, 500, 1), (500, 0, 9)], endurance=11).instance)
    Path("m-result.json").write_text("mine")
    said = run(f"solve site.json {QUICK} -o m.litchi.csv -o m.plan -o m.gpx --altitude 60", 2)
    assert 'holds for 9 min at "t1"' in said
    assert list(files()) == [
        "m-a-1.plan",
        "m-a-2.plan",
        "m-result-2.json",
        "m-result.json",
        "m.gpx",
    ]
    assert files()["m-result.json"] == b"mine"
    run(said.rpartition("mdtsp ")[2].replace("FILE", "m.waypoints"))
    assert track(files()["m-a-2.waypoints"]) == track(files()["m-a-2.plan"])

    said = run(f"solve site.json {QUICK} -o n.litchi.csv -o kept.json --altitude 60", 2)
    assert "mdtsp export kept.json" in said and not files("n*")


def test_stale_sorties_are_named_and_kept(run):
    Path("m-notes.plan").write_text("")
    assert "left as they are" not in run("export three.json -o m.plan --altitude 60")
    assert "left as they are" not in run("export three.json -o m.waypoints --altitude 60")
    said = run("export two.json -o m.plan --altitude 60")
    stale = "m-a-3.plan, m-a-1.waypoints, m-a-2.waypoints, m-a-3.waypoints"
    assert f"not missions of this plan: {stale}. " in said
    assert len(files()) == 7


def test_earlier_missions_are_named_when_there_are_no_new_ones(run):
    run("export two.json -o m.plan -o m.zip --altitude 60")
    save("site.json", planned(THREE, endurance=1).instance)
    said = run(f"solve site.json {QUICK} -o m.plan -o m.zip -o r.json --altitude 60", 3)
    assert "m.plan was not written" in said
    assert "not missions of this plan: m-a-1.plan, m-a-2.plan, m.zip. " in said
    assert "holds no plan" in run("export r.json -o m.plan --altitude 60", 3)


def test_a_folder_in_the_way_stops_the_whole_set(run):
    Path("m-a-2.plan").mkdir()
    assert "m-a-2.plan: cannot write it" in run("export three.json -o m.plan --altitude 60", 2)
    assert sorted(path.name for path in Path().iterdir()) == [
        "m-a-2.plan",
        "three.json",
        "two.json",
    ]


def test_a_mission_never_replaces_the_input(run):
    save("v1.json", planned(THREE, id="v1"))
    run("export v1.json -o m.plan --altitude 60")
    before = files()
    said = run(f"solve m-v1-1.plan {QUICK} --json -o m.plan --altitude 90", 2)
    assert "would replace the input file" in said and files() == before


def test_one_output_does_not_overwrite_another(run):
    said = run("export two.json -o m.plan -o M.plan --altitude 60", 2)
    assert "another -o has just written M-a-1.plan" in said


def test_a_zip_holds_the_formats_that_can_hold_the_plan(run):
    save("long.json", planned([(0, 500, 9)]))
    assert "Left out the Litchi files" in run("export long.json -o m.zip --altitude 60")
    with zipfile.ZipFile("m.zip") as archive:
        assert archive.namelist() == ["README.txt", "m-a-1.plan", "m-a-1.waypoints"]
        note = " ".join(archive.read("README.txt").decode().split())
    assert "are not planned" in note and "not in flight" in note and "Left out the Litchi" in note
    run("export long.json -o m.plan.zip --altitude 60")
    assert zipfile.ZipFile("m.plan.zip").namelist() == ["README.txt", "m-a-1.plan"]
    assert "Litchi takes 8" in run("export long.json -o m.litchi.csv.zip --altitude 60", 2)


def test_an_altered_result_does_not_become_a_mission(run):
    result = planned(
        [(0, 1000), (9, 1000)], (0, -1, 1), {"zones": [box(-99, 400, 99, 600)]}, endurance=4
    )
    save("true.json", result)
    run("export true.json -o true.plan --altitude 60")

    def export(change, status):
        document = result.to_dict()
        change(document, document["routes"][0])
        Path("altered.json").write_text(json.dumps(document))
        return run("export altered.json -o m.plan --altitude 60", status)

    for change in (
        lambda document, route: route.update(sorties=[["t0", "t1"]]),
        lambda document, route: document["instance"]["vehicles"][0].update(endurance=3),
        lambda document, route: document["instance"]["targets"][0].update(at(0, 500)),
    ):
        assert "not valid" in export(change, 2)
    assert not files()
    export(lambda document, route: route.update(path=[[p[0], p[-1]] for p in route["path"]]), 0)
    assert list(files().values()) == list(files("true-*").values())
    save("site.json", result.instance)
    assert "this is not a result" in run("export site.json -o m.plan --altitude 60", 2)
