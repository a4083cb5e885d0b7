"""The commands, their streams and their exit statuses."""

import json
import signal
import subprocess
import sys

import pytest
from typer.testing import CliRunner

import mdtsp
from mdtsp.cli import main

QUICK = "--method search --iterations 200 --threads 1"


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "sites.csv").write_text("name;lat;lon\nA;52,1;13\nB;52,2;13\nC;52,3;13,1\n")

    def invoke(line, status=0, **keywords):
        outcome = CliRunner().invoke(main, line.split(), catch_exceptions=False, **keywords)
        assert outcome.exit_code == status, outcome.stderr
        return outcome

    return invoke


def test_generate_matches_the_function(run):
    printed = run("generate --targets 9 --speeds 1,1.5 --pinned 0.2 --seed 7").stdout
    assert json.loads(printed) == mdtsp.generate(9, [1, 1.5], 0.2, 7).to_dict()


def test_convert_keeps_data_and_notes_apart(run):
    outcome = run("convert sites.csv --depot B --depot C --vehicles 3 --speeds 40")
    document = json.loads(outcome.stdout)
    assert [vehicle["depot"]["lat"] for vehicle in document["vehicles"]] == [52.2, 52.3, 52.2]
    assert 'latitude from "lat"' in outcome.stderr


def test_convert_reads_standard_input(run):
    printed = run("convert - --column x=b --column y=a", input="a,b\n1,2\n3,4").stdout
    assert json.loads(printed)["targets"] == [{"id": "2", "x": 4, "y": 3}]


def test_solve_saves_by_suffix_and_check_accepts_it(run, tmp_path):
    outcome = run(f"solve sites.csv {QUICK} --json -o plan.json -o plan.GPX --tie-break balance")
    document = json.loads(outcome.stdout)
    assert document == json.loads((tmp_path / "plan.json").read_text())
    assert (document["options"]["iterations"], document["options"]["tie_break"]) == (200, "balance")
    assert any("first place" in warning for warning in document["warnings"])
    assert "<rtept" in (tmp_path / "plan.GPX").read_text()
    assert "valid" in run("check plan.json").stdout
    again = run(f"solve plan.json {QUICK} --start plan.json --json --gap 0.5 --stagnation 5")
    assert json.loads(again.stdout)["options"]["warm_start"]


def test_check_refuses_a_changed_result(run, tmp_path):
    document = json.loads(run(f"solve sites.csv {QUICK} --json").stdout)
    (tmp_path / "plan.json").write_text(json.dumps(document | {"makespan": 1}))
    assert "makespan" in run("check plan.json", status=2).stderr


def test_no_plan_is_status_3(run, tmp_path):
    (tmp_path / "fleet.csv").write_text("name,depot,max time\nV,A,1")
    outcome = run(f"solve sites.csv --fleet fleet.csv {QUICK} -o a.csv -o a.json", status=3)
    assert "No plan" in outcome.stdout
    assert not (tmp_path / "a.csv").exists()
    run("check a.json", status=3)


@pytest.mark.parametrize(
    ("line", "phrase"),
    [
        ("solve missing.csv", "cannot read it"),
        ("solve sites.csv --method serch", 'Did you mean "search"'),
        ("solve sites.csv --time-limit 0", "above 0"),
        ("solve sites.csv --time-limit 999 -o no/such/folder.json", "cannot write it"),
        ("solve sites.csv --time-limit 999 -o plan.pdf", "End the name in"),
        ("solve sites.csv --time-limit 999 -o sites.csv", "replace the input"),
        ("solve sites.csv --coordinates planar -o plan.gpx", "needs latitudes"),
        ("solve sites.csv --start sites.csv", "no column of vehicles"),
        ("generate --speeds 1,x", "speeds"),
        ("generate --targets many", "targets"),
    ],
)
def test_bad_input_is_status_2_before_any_solving(run, line, phrase):
    outcome = run(line, status=2)
    assert phrase in outcome.stderr
    assert outcome.stdout == ""
    assert "preparing" not in outcome.stderr


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
def test_ctrl_c_returns_the_best_plan(run):
    run("generate --targets 200 -o large.json")
    line = "-m mdtsp solve large.json --method search --time-limit 300 --threads 1 --json"
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([sys.executable, *line.split()], text=True, **pipes) as process:
        assert any("makespan" in progress for progress in process.stderr)
        process.send_signal(signal.SIGINT)
        document = json.load(process.stdout)
    assert (process.returncode, document["stopped_by"]) == (0, "cancelled")
    assert mdtsp.Result.from_dict(document).status == "feasible"


def test_starting_loads_nothing_heavy():
    code = "import sys, mdtsp.cli; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    heavy = {"streamlit", "plotly", "numba", "pandas", "scipy", "openpyxl", "pulp", "highspy"}
    assert not heavy.intersection(loaded)


def test_a_repeated_flag_is_remarked_on(run):
    outcome = run("convert sites.csv --vehicles 2 --endurance 20 --endurance 25")
    assert [own["endurance"] for own in json.loads(outcome.stdout)["vehicles"]] == [25, 25]
    assert "--endurance was given more than once" in outcome.stderr
    assert "more than once" not in run("convert sites.csv --speeds 9 --speeds 9").stderr


def test_a_study_of_files_takes_a_map_grid_and_any_list_of_speeds(run, tmp_path):
    (tmp_path / "grid.csv").write_text("x,y\n334968,845966\n335198,845634\n")
    flags = "--crs EPSG:27700 --speeds none,15m/s --methods search --iterations 1 --workers 1"
    run(f"study grid.csv {flags} --out study")
    study = json.loads((tmp_path / "study/study.jsonl").read_text().splitlines()[0])
    vehicles = study["instances"][0]["instance"]["vehicles"]
    assert [own["speed"] for own in vehicles] == [1, 54]
    assert vehicles[0]["depot"]["lat"] == pytest.approx(57.4992, abs=1e-4)
