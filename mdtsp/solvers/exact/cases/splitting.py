"""One thread's step in the tree: split a case, and try to refute each part."""

import math
from collections.abc import Generator

import numpy as np

from mdtsp.solvers.compiled.arrays import Flags
from mdtsp.solvers.exact.cases.case import Case, Relaxation, Solving
from mdtsp.solvers.exact.cases.choosing import Candidate, Chooser
from mdtsp.solvers.exact.cases.completion import Completion

_CHOOSING_STEPS = 4e5
_REFUTED = 1.5  # the gain of a refuted part, as a share of the slack
_LEAST_VISIT = 0.02  # a kind that visits a target less than this is not tried on it, for a plan

Parts = Generator[float, None, list[Case]]


class Splitter:
    def __init__(self, relaxation: Relaxation, completion: Completion, chooser: Chooser) -> None:
        self.relaxation, self._completion, self._chooser = relaxation, completion, chooser

    def split(self, case: Case, threshold: float) -> Parts:
        """Cases that between them hold all of this one's plans within the threshold."""
        flows = self.relaxation.flows(case)
        suggested = (flows.visits > _LEAST_VISIT) & case.allowed[:, :-1]
        yield from self._completion.seek_plan(self._by_vehicle(suggested), threshold)
        candidates = self._chooser.candidates(case, flows)
        yield _CHOOSING_STEPS
        if not candidates:
            return [(yield from self.finish(case._replace(stalls=case.stalls + 1), threshold))]
        parts = yield from self._best_parts(case._replace(stalls=0), candidates, threshold)
        for place, part in enumerate(parts):
            parts[place] = yield from self.finish(part, threshold, len(candidates) == 1)
        return parts

    def finish(self, case: Case, threshold: float, is_solved: bool = False) -> Solving:
        """Solve it in full, and let the assignment tree try what is left."""
        if not (is_solved or case.is_given_up):
            case = yield from self.relaxation.solve(case, threshold, False)
        if case.bound < threshold and not case.is_given_up:
            allowed = self._by_vehicle(case.allowed[:, :-1])
            if (yield from self._completion.refutes(allowed, threshold, case.stalls)):
                return case._replace(bound=threshold)
        return case

    def _best_parts(self, case: Case, candidates: list[Candidate], threshold: float) -> Parts:
        """Strong branching: where there is a choice, solve each candidate's parts roughly."""
        best, chosen, is_trial = -1.0, list[Case](), len(candidates) > 1
        for candidate in candidates:
            parts = []
            for part in candidate.branch.parts(case):
                parts.append((yield from self.relaxation.solve(part, threshold, is_trial)))
            gain = _gain(case, parts, threshold)
            self._chooser.learn(case, candidate, gain)
            if all(part.bound >= threshold for part in parts):
                return parts
            if gain > best or not chosen:  # even a gain that is not a number must lose no case
                best, chosen = gain, parts
        return chosen

    def _by_vehicle(self, by_kind: Flags) -> Flags:
        return np.take(by_kind, self.relaxation.kind_of, axis=0)


def _gain(case: Case, parts: list[Case], threshold: float) -> float:
    """The share of the slack in which the tree would grow e-fold, if every branch were as good."""
    gains = [
        _REFUTED if part.bound >= threshold else max(1 - part.slack / case.slack, 1e-3)
        for part in parts
    ]
    if len(gains) < 2:
        return 5.0
    rate = 0.0
    for _ in range(12):  # Newton's method for Σ exp(-rate · gain) = 1
        terms = [math.exp(-rate * gain) for gain in gains]
        slope = sum(term * gain for term, gain in zip(terms, gains, strict=True)) / sum(terms)
        rate += math.log(sum(terms)) / slope
    return 1 / rate
