"""Which branches to try. This affects only speed."""

import math
from collections import Counter, defaultdict
from typing import NamedTuple

import numpy as np

from mdtsp.problem import Travel
from mdtsp.solvers.compiled.arrays import Flags, Floats, Numbers
from mdtsp.solvers.exact.assignment.state import Model
from mdtsp.solvers.exact.cases.branches import Assignment, Branch, Count
from mdtsp.solvers.exact.cases.case import Case, Flows
from mdtsp.solvers.exact.cases.conditions import EVERY_KIND
from mdtsp.solvers.exact.cases.sets import crossings_in, regions_in

_FRACTION = 0.03  # a value this near a whole number counts as whole
_FARTHEST = 10.0  # times the median length
_REVIEW = 30  # cases between trials of every sort of branch
_MEMORY = 10  # trials, over which a sort's worth is averaged
_LEAST_CROSSING = 2e-3  # a lower score shows a vehicle with time to spare
# The bound rises slowly after a target is assigned, so trials underrate that by this factor.
_LATE_GAIN = 1.65


class Candidate(NamedTuple):
    branch: Branch
    sort: str
    score: float  # comparable only within its sort


class Chooser:
    """Scores branches by rules of thumb, and learns what a score of each sort is worth."""

    def __init__(self, travel: Travel, model: Model, firsts: Numbers, is_counting: bool) -> None:
        """`firsts` has a vehicle of each kind. Counts of visits matter where service does."""
        count, table = travel.target_count, model.shortest[0]
        apart = (table[:count, :count] + table[:count, :count].T) / 2
        lengths = apart[(apart > 0) & (apart < model.no_way / 2)]
        scale = float(np.median(lengths)) if len(lengths) else 1.0
        self._apart = np.minimum(apart / scale, _FARTHEST)
        self._remoteness = np.minimum(table[travel.start(0) + firsts, :count] / scale, _FARTHEST)
        self._has_sorties = np.isfinite(travel.endurance[firsts])
        self._is_counting, self._cases = is_counting, 0
        self._worth: dict[str, float] = defaultdict(float)  # the logarithm of gain over score
        self._trials = Counter[str]()

    def candidates(self, case: Case, flows: Flows) -> list[Candidate]:
        """The most promising; and now and then the best of each sort, to be tried side by side."""
        targets = self._assignment(case, 1 - flows.visits.max(axis=0))
        if targets and len(set(case.twins.tolist())) < len(case.twins):
            return targets  # nothing else tells twins apart so well
        found = targets + self._counts(flows) + self._region(case, flows)
        found = found or self._crossing(flows)
        if not found and case.stalls:
            return self._assignment(case, np.ones(len(self._apart)))
        found.sort(key=self._promise, reverse=True)
        self._cases += 1
        return found if self._cases % _REVIEW == 1 else found[:1]

    def learn(self, case: Case, candidate: Candidate, gain: float) -> None:
        """`gain` is the share of the slack that the branch was worth."""
        sort, worth = candidate.sort, min(gain, 1) * math.sqrt(case.slack) / candidate.score
        worth *= _LATE_GAIN if isinstance(candidate.branch, Assignment) else 1
        self._trials[sort] += 1
        self._worth[sort] += (math.log(worth) - self._worth[sort]) / min(
            self._trials[sort], _MEMORY
        )

    def _promise(self, candidate: Candidate) -> tuple[bool, float]:
        sort = candidate.sort
        return self._trials[sort] < 2, math.log(candidate.score) + self._worth[sort]

    def _assignment(self, case: Case, shared: Floats) -> list[Candidate]:
        """A shared target that is far from the depots and from the settled targets."""
        is_settled = case.allowed[:, :-1].sum(axis=0) < 2
        away = self._away(is_settled, self._remoteness.min(axis=0))
        scores = np.where(is_settled | (shared < _FRACTION), 0.0, shared * (away + 0.01))
        target = int(scores.argmax())
        return [Candidate(Assignment(target), "target", scores[target])] if scores[target] else []

    def _counts(self, flows: Flows) -> list[Candidate]:
        """The kind whose number of targets is least whole, and likewise of sorties."""
        visits, every, found = flows.visits.sum(axis=1), np.ones(len(self._apart), bool), []
        entries = (visits - flows.legs.sum(axis=(1, 2)) / 2) * self._has_sorties
        for sort, counts in ("visits", visits * self._is_counting), ("sorties", entries):
            fractions = np.abs(counts - counts.round())
            if fractions[kind := int(fractions.argmax())] > _FRACTION:
                branch = Count(kind, every, sort == "sorties", int(counts[kind]))
                found.append(Candidate(branch, sort, fractions[kind]))
        return found

    def _region(self, case: Case, flows: Flows) -> list[Candidate]:
        """A set that a kind enters only in part, with the targets nearby that it could turn to."""
        regions = []
        for kind in np.unique(case.twins, return_index=True)[1].tolist():
            sets = regions_in(flows, kind, _FRACTION)
            away = self._away(flows.visits[kind] > 0.9, self._remoteness[kind])
            scores = sets.scores * (np.where(sets.members, away, np.inf).min(axis=1) + 0.02) ** 0.2
            regions += [
                (scores[each], kind, sets.members[each]) for each in np.argsort(-scores)[:1]
            ]
        if not regions or len(flows.visits) == 1:
            return []
        score, kind, members = max(regions, key=lambda each: each[0])
        is_visited = flows.visits[kind] > _FRACTION / 10
        away = self._away(is_visited & ~members, self._remoteness[kind])
        wider = members | (~is_visited & (self._apart[members].min(axis=0) < away / 2))
        return [Candidate(Count(kind, wider, True, 0), "region", score)]

    def _crossing(self, flows: Flows) -> list[Candidate]:
        """A set that the fleet enters between once and twice, by long legs whose time is dear."""
        sets = crossings_in(flows, _FRACTION)
        dear = (flows.prices[:, None, None] * flows.legs).sum(axis=0) * self._apart
        lengths = np.array([dear[members][:, ~members].sum() for members in sets.members])
        scores = sets.scores * lengths / sets.entries
        return [
            Candidate(Count(EVERY_KIND, sets.members[each], True, 1), "crossing", scores[each])
            for each in np.argsort(-scores)[:1]
            if scores[each] > _LEAST_CROSSING
        ]

    def _away(self, targets: Flags, depots: Floats) -> Floats:
        """By target: how far it is from the nearest of these targets, or from the depots."""
        return np.minimum(self._apart[targets].min(axis=0, initial=np.inf), depots)
