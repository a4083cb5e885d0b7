"""Add to records.jsonl the plans that `compare` saved: python -m benchmarks.records DATA OUT...

An instance's line is replaced only by a shorter plan. Lines hold routes, and none of the instance.
"""

import json
from pathlib import Path
from typing import Annotated, Any

import typer

from benchmarks.peer_runs import PEERS
from benchmarks.scores import RECORD_MARGIN, published_values
from mdtsp import Result
from mdtsp.formats import write_atomically
from mdtsp.study.instances import natural_order
from tests.oracle import assert_valid

RECORDS = Path(__file__).with_suffix(".jsonl")


def main(
    data: Annotated[Path, typer.Argument(help="The instances' folder, with best_known.csv.")],
    outs: Annotated[list[Path], typer.Argument(help="Folders that `compare` wrote for them.")],
    file: Annotated[Path, typer.Option(help="The list to add to.")] = RECORDS,
) -> None:
    kept = read(file)
    for name, best_known in published_values(data).items():
        for result in _our_results(outs, name):
            to_beat = kept[name]["makespan"] if name in kept else best_known - RECORD_MARGIN
            if (makespan := round(result.makespan, 4)) < to_beat:
                assert_valid(result)
                routes = {route.vehicle: " ".join(route.targets) for route in result.routes}
                line = {"file": name, "makespan": makespan, "best_known": best_known}
                kept[name] = line | {"routes": routes}
                print(f"{name}: {makespan} against {best_known}")
    lines = [f"{json.dumps(kept[name])}\n" for name in sorted(kept, key=natural_order)]
    write_atomically(file, "".join(lines).encode())


def read(file: Path = RECORDS) -> dict[str, dict[str, Any]]:
    lines = file.read_text(encoding="utf-8").splitlines() if file.exists() else []
    return {record["file"]: record for record in map(json.loads, lines)}


def _our_results(outs: list[Path], name: str) -> list[Result]:
    paths = [out / "records" / f"{Path(name).stem}.json" for out in outs]
    results = [Result.from_dict(json.loads(path.read_bytes())) for path in paths if path.exists()]
    return [result for result in results if result.method not in PEERS]


if __name__ == "__main__":
    typer.run(main)
