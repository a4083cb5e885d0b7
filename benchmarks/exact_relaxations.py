"""The trees of cases against known optima: python -m benchmarks.exact_relaxations

Each gets structured instances alone, with no plan and no other bound. The optimum of the tiny ones
comes from brute force, and that of the small ones from the recursion over subsets.
"""

from collections import Counter

import typer

from tests.exact.proving import CASE_TREES, bounded_by_cases, prove_by_subsets
from tests.exact.structured import structured_document
from tests.oracle import brute_force

_THRESHOLDS = 1.00001, 1.02, 1.5  # times the optimum
_KNOWN = 0.997, 0.9  # likewise: the bound that a tree starts from


def main(tiny: int = 10_000, small: int = 1_000, first_seed: int = 0) -> None:
    """The numbers are of instances that have a plan."""
    tally: Counter[str] = Counter()
    for size, wanted in ("tiny", tiny), ("small", small):
        seed = first_seed
        while tally[size] < wanted:
            seed += 1
            document = structured_document(seed, 2 + seed % 4 if size == "tiny" else 7 + seed % 7)
            optimum = (
                brute_force(document) if size == "tiny" else prove_by_subsets(document).makespan
            )
            if not optimum:
                continue
            tally[size] += 1
            threshold, known = optimum * _THRESHOLDS[seed % 3], optimum * _KNOWN[seed % 11 < 3]
            slices, is_completing = 150 if size == "tiny" else 600, seed % 7 < 2
            # Each relaxation has two settings, which take turns.
            for name in list(CASE_TREES)[tally[size] // 7 % 2 :: 2]:
                options = is_completing, slices, threshold * (1.4 if seed % 13 < 4 else 1)
                run = bounded_by_cases(document, name, threshold, known, *options)
                bound = run.lower_bound or 0.0
                tally[f"{size}, {name}"] += 1
                tally[f"{size}, {name}: within 0.1%"] += bound > 0.999 * optimum
                if bound > optimum * (1 + 1e-12):
                    tally["ABOVE"] += 1
                    print(f"{size} {seed}, {name}: {bound} against {optimum}", flush=True)
    for outcome, count in sorted(tally.items()):
        print(f"{outcome}: {count}")
    print(f"bounds above the optimum: {tally['ABOVE']}")
    raise typer.Exit(bool(tally["ABOVE"]))


if __name__ == "__main__":
    typer.run(main)
