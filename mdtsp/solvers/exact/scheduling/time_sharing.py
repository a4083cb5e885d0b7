"""Shares a solve between the search and the prover, in turns that grow longer."""

import math
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

from mdtsp.problem.evidence import StoppedBy
from mdtsp.solvers.exact.scheduling.prover import STEPS_A_SECOND, Prover
from mdtsp.solvers.run import Run
from mdtsp.solvers.search import Search
from mdtsp.solvers.search.effort import ITERATIONS_PER_SECOND

_OPENING_EFFORT = 40  # iterations a target, for a plan that is worth trying to prove
_OPENING_SHARE = 0.03  # of the time limit, at most
_FIRST_PROOF_SECONDS = 0.15
_FIRST_PROOF_SHARE = 0.1
# Where there is no tree: the time that a good first bound takes, and its most of the time limit.
_BOUNDING_SECONDS, _BOUNDING_SECONDS_A_TARGET = 0.7, 3e-5
_BOUNDING_SHARE = 0.2
_OPTIMISM = 2.0  # a proof is hopeful if its forecast is within this many times the time left
_CATCH_UP_SHARE = 0.03
_SEARCHED_OUT = 0.6  # iterations per target cubed, after which the search seldom gains
_SHORTEST_ROOTS = 0.6  # seconds, for which it pays to give the prover a thread of its own
_LONGEST_ROUND = 600.0  # seconds


class Shares(NamedTuple):
    """The prover's share of a round, by the outlook."""

    futile: float  # not even the bound is likely to rise
    hopeless: float  # the bound may rise, but a proof is out of reach
    at_roots: float  # a linear relaxation's first bound is on its way
    hopeful: float
    searched_out: float  # the search has stopped gaining


def search_and_prove(run: Run, shares: Shares) -> StoppedBy:
    prover, search = Prover(run), None
    try:
        prover.presolve(_FIRST_PROOF_SHARE * run.options.time_limit)
        if run.infeasibility is None:
            search = Search(run, prover.trips)
            if run.options.iterations is None:
                _by_the_clock(run, search, prover, shares)
            else:
                _by_count(run, search, prover, shares, run.options.iterations)
    except KeyboardInterrupt:
        run.interrupted = True
    reason = run.stop_reason()
    if search:
        search.break_ties()
    if run.is_settled():
        return "proof"
    return reason or ("time_limit" if run.options.iterations is None else "iterations")


def _opening(run: Run) -> int:
    affordable = _OPENING_SHARE * run.options.time_limit * ITERATIONS_PER_SECOND
    return 1 + int(min(_OPENING_EFFORT * run.travel.target_count, affordable))


def _by_count(run: Run, search: Search, prover: Prover, shares: Shares, iterations: int) -> None:
    """The prover counts steps, on one thread, so that the run is repeatable."""
    opening = min(_opening(run), iterations // 4)
    if opening and prover.has_tree:
        search.improve(iterations=opening, threads=1)
        iterations -= opening
    steps = _FIRST_PROOF_SECONDS * STEPS_A_SECOND + 2e4 * run.travel.target_count
    prover.work(_BOUNDING_SHARE * run.options.time_limit, steps)
    if not run.stop_reason():
        search.improve(iterations=iterations)
    seconds = iterations / ITERATIONS_PER_SECOND * shares.hopeless / (1 - shares.hopeless)
    prover.work(run.remaining() - search.closing_seconds(), steps + seconds * STEPS_A_SECOND)


def _share(run: Run, prover: Prover, shares: Shares, searched: float) -> float:
    """`searched` is the search's seconds so far, or 0 if its last turn found a better plan."""
    threads = run.options.threads
    affordable = _OPTIMISM * min(run.remaining(), 1e9) * threads
    if searched * threads * ITERATIONS_PER_SECOND > _SEARCHED_OUT * run.travel.target_count**3:
        return shares.searched_out
    if prover.is_closing_in:
        return shares.hopeful
    # Forecasts from far below are too kind, so the tree must at least catch up with other bounds.
    catching_up = prover.seconds_to_refute(run.lower_bound or 0.0)
    if max(prover.seconds_to_refute(run.makespan), catching_up / _CATCH_UP_SHARE) <= affordable:
        return shares.hopeful
    if prover.seconds_at_roots():
        return shares.at_roots
    may_rise = catching_up <= affordable * shares.hopeless
    return shares.hopeless if may_rise or prover.is_bounding else shares.futile


def _side_by_side(run: Run, search: Search, prover: Prover, seconds: float) -> None:
    """Only one thread can work on a root, so the others search meanwhile."""
    with ThreadPoolExecutor(1) as executor:
        proving = executor.submit(prover.work, seconds)
        try:
            search.improve(seconds, threads=run.options.threads - 1)
            proving.result()
        except BaseException:
            run.interrupted = True  # which stops the other thread
            raise


def _by_the_clock(run: Run, search: Search, prover: Prover, shares: Shares) -> None:
    options = run.options
    # Stagnation must be the search's own, so each round gives it a turn within that time.
    longest = min(_LONGEST_ROUND, 0.9 * (options.stagnation or math.inf))

    def left() -> float:
        return 0.0 if run.stop_reason() else run.remaining() - search.closing_seconds()

    prover.presolve(min(_BOUNDING_SHARE * options.time_limit, left(), longest / 4))
    if prover.has_tree and left() > 0:
        search.improve(iterations=_opening(run), threads=1)
        first = min(_FIRST_PROOF_SECONDS, _FIRST_PROOF_SHARE * options.time_limit, longest / 4)
        prover.work(min(first, left()), threads=options.threads)
    else:
        needed = _BOUNDING_SECONDS + _BOUNDING_SECONDS_A_TARGET * run.travel.target_count
        seconds = min(needed, _BOUNDING_SHARE * options.time_limit)
        prover.work(
            min(max(seconds, shares.hopeless / 2 * options.time_limit), left(), longest / 4)
        )

    length, searched, has_gained = 2 * _FIRST_PROOF_SECONDS, 0.0, True
    beside = min(1.0, shares.at_roots * options.threads) * options.time_limit
    while left() > 1e-3:
        if not prover.may_prove:
            search.improve(left())
            return
        roots = min(prover.seconds_at_roots(), beside, longest, left())
        if roots > _SHORTEST_ROOTS and options.threads > 1:
            _side_by_side(run, search, prover, roots)
            beside -= roots
            continue
        share = _share(run, prover, shares, 0.0 if has_gained else searched)
        growth = 2 if share >= 0.5 else 4  # the search does best in few, long turns
        length = min(length, longest, left())
        is_last = left() < min(longest, length * (1 + growth / 2))
        length = left() if is_last else length
        if is_last and share < 0.5:
            prover.work(share * length, threads=options.threads)
            search.improve(left())
            return
        before = run.makespan
        search.improve((1 - share) * length)
        searched, has_gained = searched + (1 - share) * length, run.makespan < before * (1 - 1e-9)
        prover.work(min(share * length, left()), threads=options.threads)
        length *= growth
