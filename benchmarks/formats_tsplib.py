"""Solve TSPLIB files with one vehicle, and compare with their published optima.

Files of at most 100 nodes must reach the optimum, and larger ones come within 3% of it.
"""

import argparse
import csv
import sys
from pathlib import Path

import mdtsp
from mdtsp.formats import read_file


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="holds the files, and optima.csv")
    parser.add_argument("--time-limit", type=float, default=5)
    parser.add_argument("--method", default="auto")
    parser.add_argument("--iterations", type=int)
    arguments = parser.parse_args()
    misses = 0
    print("| file | nodes | optimum | found | above | status | seconds |\n" + "|---" * 7 + "|")
    for row in csv.DictReader((arguments.folder / "optima.csv").read_text().splitlines()):
        instance = read_file(arguments.folder / row["file"], vehicles=1).instance
        result = mdtsp.solve(
            instance, arguments.method, arguments.time_limit, iterations=arguments.iterations
        )
        nodes, excess = len(instance.targets) + 1, result.makespan / float(row["optimum"]) - 1
        misses += not 0 <= excess <= (0 if nodes <= 100 else 0.03)
        print(
            f"| {row['file']} | {nodes} | {row['optimum']} | {result.makespan:.0f} | {excess:.2%} "
            f"| {result.status} | {result.seconds:.2f} |",
            flush=True,
        )
    print(f"\n{misses} missed")
    return 1 if misses else 0


if __name__ == "__main__":
    sys.exit(main())
