"""The options of one solve."""

import math
import os
from dataclasses import dataclass

from mdtsp.problem.arguments import positive_number, share, whole_number
from mdtsp.problem.errors import InputError, quote
from mdtsp.problem.generator import LARGEST_SEED
from mdtsp.solvers.cpu_quota import cpu_quota

DEFAULT_TIME_LIMIT = 10.0
TIE_BREAKS = ("total_time", "balance")
_MOST_THREADS = 256


@dataclass(frozen=True)
class Options:
    time_limit: float  # infinite for none
    seed: int
    threads: int
    iterations: int | None
    stagnation: float | None
    gap: float | None
    tie_break: str


def available_cores() -> int:
    """The cores that this process may run on, or its container's quota, rounded up, if less."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return math.ceil(min(cores or 1, cpu_quota()))


def checked_options(
    time_limit: float | None = None,
    seed: int = 0,
    threads: int | None = None,
    iterations: int | None = None,
    stagnation: float | None = None,
    gap: float | None = None,
    tie_break: str = "total_time",
) -> Options:
    """Fill in the defaults, or raise `InputError`."""
    if time_limit is None:
        # A clock would make a run that counts iterations unrepeatable.
        time_limit = DEFAULT_TIME_LIMIT if iterations is None else math.inf
    if threads is None:
        threads = min(available_cores(), _MOST_THREADS)
    if tie_break not in TIE_BREAKS:
        raise InputError(f'tie_break: must be "total_time" or "balance", not {quote(tie_break)}.')
    return Options(
        positive_number("time_limit", time_limit),
        whole_number("seed", seed, 0, LARGEST_SEED),
        whole_number("threads", threads, 1, _MOST_THREADS),
        None if iterations is None else whole_number("iterations", iterations, 1, 10**15),
        None if stagnation is None else positive_number("stagnation", stagnation, 1e9),
        None if gap is None else share("gap", gap),
        tie_break,
    )
