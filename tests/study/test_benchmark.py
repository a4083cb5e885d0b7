"""The benchmark command. Set MDTSP_PEERS_PYTHON to the peers' interpreter to test them too."""

import json
import os
import sys

import pytest
import typer
from typer.testing import CliRunner

import mdtsp
from benchmarks import compare, peer_runs, records, scores
from mdtsp.problem import Travel
from mdtsp.study import Study, grid
from tests.oracle import assert_valid, brute_force, data_folder, random_document, route_time
from tests.study.support import run_here


def task_for(instance, method="pyvrp", seconds=30):
    return Study([instance], [method], time_limit=seconds, threads=2).tasks()[0]


def test_the_command_scores_against_published_values_and_saves_a_shorter_plan(tmp_path):
    listed = ["file,best_known"]
    for seed, factor in enumerate([1, 1.25, 1, 1]):
        document = mdtsp.generate(4 + seed // 2, seed=seed).to_dict()
        (tmp_path / f"{seed}.json").write_text(json.dumps(document))
        listed.append(f"{seed}.json,{brute_force(document) * factor:.4f}")
    (tmp_path / "best_known.csv").write_text("\n".join(listed))
    command, out = typer.Typer(), tmp_path / "out"
    command.command()(compare.main)
    flags = ["--out", str(out), "--methods", "milp", "--max-targets", "4", "--threads", "1"]

    outcome = CliRunner().invoke(command, [str(tmp_path), *flags])

    assert outcome.exit_code == 0
    assert "| milp | 2 | 0 | -10.000% | 0.000% | 2 | 1 | 2 | 0.000% | 0 |" in outcome.stdout
    (record,) = (out / "records").iterdir()
    assert record.name == "1.json"
    assert_valid(mdtsp.Result.from_dict(json.loads(record.read_text())))

    records.main(tmp_path, [out, out], tmp_path / "records.jsonl")
    (line,) = records.read(tmp_path / "records.jsonl").values()
    assert line["file"] == "1.json"
    assert line["makespan"] == pytest.approx(line["best_known"] / 1.25, abs=1e-3)


def test_the_listed_records_are_whole_plans_that_beat_the_published_values():
    folders = [data_folder("multi_depot"), data_folder("single_depot")]
    published = {
        name: (f, best) for f in folders for name, best in scores.published_values(f).items()
    }
    for name, record in records.read().items():
        folder, best_known = published[name]
        document = mdtsp.read(folder / name).to_dict()
        targets = {target["id"]: target for target in document["targets"]}
        makespan = max(
            route_time(document, v, [targets.pop(t) for t in record["routes"][v["id"]].split()])
            for v in document["vehicles"]
        )
        assert not targets
        assert round(makespan, 4) == record["makespan"] < best_known == record["best_known"]


def test_a_bound_above_a_published_value_is_called_out():
    (case,) = grid(4, seeds=[0])
    results = run_here(Study([case], ["milp"]))
    runs = scores.scored(results, {case.name: results.runs["makespan"][0] * 0.999})
    assert "WRONG BOUND: milp" in scores.summary(runs)


def test_a_peers_invalid_plan_fails_its_run():
    task = task_for(mdtsp.generate(2, [1]))
    record = peer_runs.judged(task, Travel(task.case.instance), [(0.1, ((0,),))], 1.0)
    assert record.result is None and '"t2" is not visited' in record.reason


@pytest.mark.parametrize(
    ("script", "routes", "reason"),
    [
        # The second copy is the better; its last plan, the best of all, comes too late.
        (
            "print([[[0, 1, 2], []], [[1, 2], [0]]][int(sys.argv[4])], flush=True)\n"
            "time.sleep(60); print([[], [0, 1, 2]])",
            [("t2", "t3"), ("t1",)],
            None,
        ),
        ("time.sleep(60)", None, "pyvrp gave no plan in time."),
        ("print([[0, 1, 2], []]); sys.exit('broken')", None, "pyvrp crashed: broken"),
        # Only the second copy crashes, and the first goes on talking.
        (
            "if sys.argv[4] == '1': sys.exit('broken')\n"
            "while True: print('working', file=sys.stderr, flush=True); time.sleep(0.05)",
            None,
            "pyvrp crashed: broken",
        ),
    ],
)
def test_peers_run_under_our_clock(tmp_path, monkeypatch, script, routes, reason):
    fake = tmp_path / "fake.py"
    fake.write_text(f"import sys, time\nprint('ready', flush=True)\ninput()\n{script}\n")
    monkeypatch.setitem(peer_runs.PEERS, "pyvrp", fake)
    vehicles = [{"id": speed, "depot": {"x": 0, "y": 0}, "speed": speed} for speed in (1, 9)]
    targets = [{"id": f"t{n}", "x": x, "y": 0} for n, x in enumerate([9, 2, 1], 1)]
    instance = mdtsp.Instance.from_dict({"vehicles": vehicles, "targets": targets})
    record = peer_runs.perform_peer(task_for(instance, seconds=1.5), sys.executable)
    assert record.reason == reason
    assert (record.result and [route.targets for route in record.result.routes]) == routes


@pytest.mark.parametrize("peer", peer_runs.PEERS)
def test_the_peers_models_reach_the_brute_force_optimum(peer):
    """Speeds, allowed vehicles, service times and ends are all modelled."""
    if not (python := os.environ.get("MDTSP_PEERS_PYTHON")):
        pytest.skip("set MDTSP_PEERS_PYTHON to an interpreter with benchmarks/requirements.txt")
    for seed in range(6):
        document = random_document(seed, targets=6, kinds=["planar"], limits=False)
        record = peer_runs.perform_peer(
            task_for(mdtsp.Instance.from_dict(document), peer, 1), python
        )
        assert record.reason is None
        assert record.result.makespan == pytest.approx(brute_force(document), rel=1e-5)
