"""This checkout's speed beside another's: python -m benchmarks.side_by_side FOLDER

Each stays in a process of its own. They take turns at the same seeded work on one thread, so that
both meet the same noise.
"""

import os
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path
from statistics import median

import typer

SOLVES = {
    "search, 200 targets": "generate(200, seed=1), 'search', iterations=100_000",
    "search, 5,000 targets": "generate(5000, [1, 2] * 5, seed=1), 'search', iterations=100_000",
    "exact, 70 targets": "generate(70, seed=2), 'exact', iterations=40_000",
    "exact, 30 targets": "generate(30, seed=3), 'exact', iterations=4_000",
}
_SERVE = """
import sys
from mdtsp import generate, solve
for line in sys.stdin:
    print(eval(f"solve({line}, threads=1)").seconds, flush=True)
"""


def seconds(process: subprocess.Popen, arguments: str) -> float:
    print(arguments, file=process.stdin, flush=True)
    return float(process.stdout.readline())


def main(other: Path, turns: int = 15) -> None:
    with ExitStack() as stack:
        ours, theirs = (
            stack.enter_context(
                subprocess.Popen(
                    [sys.executable, "-c", _SERVE],
                    cwd=folder,
                    env=os.environ | {"PYTHONPATH": str(folder.resolve())},
                    stdin=subprocess.PIPE,
                    stdout=subprocess.PIPE,
                    text=True,
                )
            )
            for folder in (Path.cwd(), other)
        )
        for name, arguments in SOLVES.items():
            pairs = [(seconds(ours, arguments), seconds(theirs, arguments)) for _ in range(turns)]
            here, there = map(min, zip(*pairs, strict=True))
            ratio = median(one / other for one, other in pairs)
            print(f"{name}: best {here:.3f} s here, {there:.3f} s there; median ratio {ratio:.3f}")


if __name__ == "__main__":
    typer.run(main)
