"""An instance's targets in an order that keeps neighbours together in memory."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from mdtsp.problem import Travel
from mdtsp.problem.travel import RETURN
from mdtsp.problem.travel.straight import Straight
from mdtsp.solvers.search.sortie_slots import Draft

_FEWEST_TARGETS = 200  # fewer fit in the processor's cache anyway
_STRIP_WIDTH = 8  # targets


class Renumbering:
    """`travel` is the instance as the search numbers it; `originals` are the true numbers."""

    def __init__(self, travel: Travel) -> None:
        count = travel.target_count
        self.travel, self.originals = travel, np.arange(count)
        if count >= _FEWEST_TARGETS and all(isinstance(each, Straight) for each in travel.networks):
            across, along = travel.points[:count].T
            strip = np.argsort(np.argsort(across)) // int(_STRIP_WIDTH * np.sqrt(count))
            self.originals = np.lexsort((along, strip))
            targets = tuple(map(travel.instance.targets.__getitem__, self.originals.tolist()))
            self.travel = Travel(replace(travel.instance, targets=targets))
        self._is_needed = self.travel is not travel
        # RETURN indexes the last entry, which keeps it as it is.
        self._outward = [*self.originals.tolist(), RETURN]
        self._inward = [*np.argsort(self.originals).tolist(), RETURN]

    def inward(self, draft: Draft) -> Draft:
        return self._mapped(draft, self._inward)

    def outward(self, draft: Draft) -> Draft:
        return self._mapped(draft, self._outward)

    def _mapped(self, draft: Draft, numbers: Sequence[int]) -> Draft:
        return (
            [list(map(numbers.__getitem__, route)) for route in draft] if self._is_needed else draft
        )
