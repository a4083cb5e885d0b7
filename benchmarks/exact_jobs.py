"""Proofs and gaps on the eight kinds of job: python -m benchmarks.exact_jobs"""

from statistics import mean

import typer

import mdtsp
from benchmarks.jobs import KINDS


def main(
    seeds: int = 4,
    first_seed: int = 0,
    method: str = "auto",
    time_limit: float = 10,
    threads: int = 2,
) -> None:
    gaps, proved = [], 0
    for name, job in KINDS.items():
        instances = map(job, range(first_seed, first_seed + seeds))
        results = [mdtsp.solve(each, method, time_limit, threads=threads) for each in instances]
        print(f"{name}: {', '.join(map(outcome, results))}", flush=True)
        gaps += [result.gap or 0.0 for result in results if result.status != "unknown"]
        proved += sum(result.stopped_by == "proof" for result in results)
    print(f"{proved} of {seeds * len(KINDS)} proved")
    print(f"certified gap: mean {mean(gaps):.2%}, worst {max(gaps):.2%}")


def outcome(result: mdtsp.Result) -> str:
    if result.status == "feasible":
        return f"{result.gap:.2%}"
    return f"{result.seconds:.1f} s" if result.status == "optimal" else result.status


if __name__ == "__main__":
    typer.run(main)
