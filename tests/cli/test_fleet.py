"""`mdtsp fleet`."""

import json
import signal
import subprocess
import sys

import pytest
import typer
from typer.testing import CliRunner

import mdtsp
from mdtsp.cli import main

# At 60 km/h, A and B are each 11.1 min from the yard, on opposite sides.
SITES = "sites.csv --depot Yard --vehicles 3 --speeds 60 --threads 1"


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "sites.csv").write_text("name,lat,lon\nYard,52,13\nA,52.1,13\nB,51.9,13\n")
    (tmp_path / "plane.csv").write_text("name,x,y\nYard,0,0\nA,3,4\n")

    def invoke(line, status=0):
        outcome = CliRunner().invoke(main, ["fleet", *line.split()], catch_exceptions=False)
        assert outcome.exit_code == status, outcome.stderr
        return outcome

    return invoke


@pytest.mark.parametrize(
    ("deadline", "minutes", "count"),
    [("30", 30, 2), ("30min", 30, 2), ("1800s", 30, 2), ("0:45", 45, 1), ("2h", 120, 1)],
)
def test_a_deadline_is_read_as_other_times_are(run, deadline, minutes, count):
    answer = json.loads(run(f"{SITES} --deadline {deadline} --json").stdout)
    assert (answer["deadline"], answer["count"]) == (pytest.approx(minutes), count)
    assert len(mdtsp.Result.from_dict(answer["result"]).routes) == answer["least_possible"] == count


def test_a_unit_is_converted_to_the_files_own(run, tmp_path):
    document = mdtsp.generate(2, [1]).to_dict() | {"version": 2, "units": {"time": "s"}}
    (tmp_path / "seconds.json").write_text(json.dumps(document))
    assert json.loads(run("seconds.json --deadline 2h --json").stdout)["deadline"] == 7200


def test_the_answer_comes_first_and_the_plan_is_saved(run, tmp_path):
    lines = run(f"{SITES} --deadline 30 --every-size -o plan.json").stdout.splitlines()
    assert lines[0] == "2 of the 3 vehicles can finish by 30 min."
    assert "  1 vehicle: 44.47803 min, proved optimal" in lines
    assert len(json.loads((tmp_path / "plan.json").read_text())["routes"]) == 2
    assert run(f"{SITES} --deadline 50 --start plan.json").stdout.startswith("1 of the 3")


def test_too_few_is_status_3_and_its_saved_plan_says_that_it_is_late(run, tmp_path):
    outcome = run(f"{SITES} --deadline 20 -o plan.json", status=3)
    assert "Even all 3 vehicles cannot finish by 20 min." in outcome.stdout
    assert "2.239016 min late" in outcome.stdout
    assert "after the deadline" in json.loads((tmp_path / "plan.json").read_text())["warnings"][0]


def test_it_takes_every_flag_of_solve():
    commands = typer.main.get_command(main).commands
    solve, fleet = (
        {flag for each in commands[name].params for flag in each.opts}
        for name in ("solve", "fleet")
    )
    assert fleet - solve == {"--deadline", "--every-size"} and solve < fleet


def test_the_flags_of_the_last_solve_are_recorded(run):
    flags = "--method search --iterations 50 --stagnation 3 --gap 0.5"
    result = json.loads(run(f"{SITES} --deadline 30 {flags} --json").stdout)["result"]
    options = [
        result["options"][name] for name in ("time_limit", "iterations", "stagnation", "gap")
    ]
    assert (result["method"], options) == ("search", [10, 50, 3, 0.5])


def test_a_deadline_like_a_time_of_day_gets_a_warning(run):
    assert "1020 minutes after the plan's time 0" in run(f"{SITES} --deadline 17:00").stderr


@pytest.mark.parametrize(
    ("line", "phrase"),
    [
        (f"{SITES} --deadline soon", 'deadline: cannot read "soon" as a time'),
        (f"{SITES} --deadline 0", "deadline: must be a number above 0"),
        (f"{SITES} --deadline 9 --time-limit -1", "time_limit"),
        (f"{SITES} --deadline 9 --method three-stage", "Choose from auto, search, exact."),
        (f"{SITES} --deadline 9 --gap 2", "gap: must be"),
        (f"{SITES} --deadline 9 -o sites.csv", "would replace the input file"),
        ("plane.csv --deadline 2h", "has a unit, but the file's distances have none"),
    ],
)
def test_bad_input_is_status_2(run, line, phrase):
    outcome = run(line, status=2)
    assert phrase in outcome.stderr and outcome.stdout == ""


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
def test_ctrl_c_keeps_the_best_answer(tmp_path):
    path = tmp_path / "large.json"
    path.write_text(json.dumps(mdtsp.generate(300, [1, 1.5] * 10).to_dict()))
    flags = "--deadline 190 --time-limit 300 --threads 1 --json"  # far from any proof
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    command = [sys.executable, "-m", "mdtsp", "fleet", path, *flags.split()]
    with subprocess.Popen(command, text=True, **pipes) as process:
        assert any("will do" in progress for progress in process.stderr)
        process.send_signal(signal.SIGINT)
        answer = json.load(process.stdout)
    assert (process.returncode, answer["stopped_by"]) == (0, "cancelled")
    assert mdtsp.Result.from_dict(answer["result"]).makespan <= 260
