import json
from collections import Counter

import pytest
from typer.testing import CliRunner

import mdtsp
from mdtsp import InputError
from mdtsp.cli import main
from mdtsp.study import Study, files, grid, load, paper, run, running
from mdtsp.study.record import perform
from tests.study.support import csv_rows


def test_the_papers_study_is_both_scenarios_by_three_shares_by_twenty_seeds():
    study = paper()
    assert set(study.methods) == {"three-stage", "three-stage-plus", "lp-rounding", "auto"}
    assert set(paper([0], milp=True).methods) == {*study.methods, "milp"}
    assert len({case.instance for case in study.cases}) == 120
    shapes = Counter(
        (
            tuple(vehicle.speed for vehicle in instance.vehicles),
            len({vehicle.depot for vehicle in instance.vehicles}),
            len(instance.targets),
            sum(target.vehicles is not None for target in instance.targets),
        )
        for _, _, instance in study.cases
    )
    fleets = [((1, 1.5, 2), 3), ((1, 1, 2), 2)]
    assert shapes == {(*fleet, 30, pinned): 20 for fleet in fleets for pinned in (0, 3, 6)}


def test_a_grid_has_a_group_for_each_combination():
    cases = grid([4, 5], [[1, 2], [1, 1, 3]], 0.5, range(3), layout=["uniform", "clustered"])
    assert list(Counter(case.group for case in cases).values()) == [3] * 8
    assert cases[-1].name == "5 targets, speeds 1/1/3, 50% pinned, clustered, seed 2"
    assert cases[-1].instance == mdtsp.generate(5, [1, 1, 3], 0.5, 2, layout="clustered")
    assert len(grid(4, [1, 2], seeds=[0])) == 1


def write_instances(folder, *numbers):
    for number in numbers:
        (folder / f"site{number}.json").write_text(json.dumps(mdtsp.generate(number).to_dict()))


def test_a_folder_gives_its_instances_and_warns_of_its_other_files(tmp_path):
    write_instances(tmp_path, 10, 2)
    (tmp_path / "README.md").write_text("Our sites.")
    with pytest.warns(UserWarning, match=r"Skipped .*README\.md"):
        assert [case.name for case in files(tmp_path)] == ["site2.json", "site10.json"]
    with pytest.raises(InputError, match=r"README\.md"):
        files(tmp_path / "README.md")


def test_instances_of_one_name_are_told_apart():
    study = Study([mdtsp.generate(3), mdtsp.generate(3, pinned=1)])
    assert [case.name for case in study.cases] == ["uniform-3-seed-0", "uniform-3-seed-0 (2)"]


@pytest.mark.parametrize(
    ("attempt", "message"),
    [
        (lambda: Study([]), "instances: must hold"),
        (lambda: Study(["a.json"]), "is not an instance"),
        (lambda: Study(grid(2), "auto"), "methods: must be a list"),
        (lambda: Study(grid(2), seeds=3), "seeds: must be a list"),
        (lambda: Study(grid(2), time_limit=float("inf")), "time_limit"),
        (lambda: Study(grid(2), seeds=range(100_000)), "3,000,000 runs"),
        (lambda: grid(100_000, seeds=range(100)), "too many"),
        (lambda: run(Study(grid(2), ["serch"])), 'Did you mean "search"'),
        (lambda: run(Study(grid(2)), workers=0), "workers"),
        (lambda: load("no-such-folder"), "Give the folder of a study"),
    ],
)
def test_bad_input_is_named(attempt, message):
    with pytest.raises(InputError, match=message):
        attempt()


@pytest.fixture
def workers_used(monkeypatch):
    """Runs stay in this process; the list gets the number of workers that each study asked for."""
    used = []

    def run_locally(tasks, workers):
        used.append(workers)
        yield from map(perform, tasks)

    monkeypatch.setattr(running, "run_locally", run_locally)
    return used


def test_workers_times_threads_do_not_exceed_the_cores(monkeypatch, workers_used):
    monkeypatch.setattr(running, "available_cores", lambda: 8)
    for threads in (1, 3, 16):
        run(Study([mdtsp.generate(1)], ["three-stage"], threads=threads))
    assert workers_used == [8, 2, 1]


def command(*arguments):
    return CliRunner().invoke(main, ["study", *map(str, arguments)])


def test_the_command_studies_files_and_resumes_with_its_folder_alone(tmp_path, workers_used):
    write_instances(tmp_path, 3, 4)
    out = tmp_path / "out"
    first = command(tmp_path, "--methods", "three-stage", "--seeds", 2, "--out", out)
    assert first.exit_code == 0 and "three-stage" in first.stdout
    assert [(row["instance"], row["seed"]) for row in csv_rows(out / "runs.csv")] == [
        (name, seed) for seed in "01" for name in ("site3.json", "site4.json")
    ]
    assert {path.name for path in (out / "tables").iterdir()} == {
        f"{table}.{kind}" for table in ("methods", "groups") for kind in ("csv", "tex")
    }
    assert command("--out", out).stdout == first.stdout
    assert len(workers_used) == 1
    refused = command("--out", out, "--time-limit", 3)
    assert refused.exit_code == 2 and "time_limit was 10 and is now 3" in refused.stderr


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ([], "no study to resume"),
        (["--paper", "--targets", 5], "--targets does not go with --paper"),
        (["--targets", "5;6"], "whole numbers with commas"),
        (["--pinned", 20], "0.2 is 20%"),
        (["--targets", 5, "--seeds", 0], "--seeds"),
        (["--targets", 5, "--methods", "lp"], "no method"),
        (["missing.json"], "missing.json"),
    ],
)
def test_bad_flags_exit_with_2_and_write_nothing(tmp_path, flags, message):
    outcome = command(*flags, "--out", tmp_path / "out")
    assert outcome.exit_code == 2 and message in outcome.stderr
    assert not (tmp_path / "out").exists()
