"""What a vehicle of one kind can earn in all its sorties: the terms of its capacity."""

import math
from collections.abc import Generator
from typing import NamedTuple

import numpy as np

from mdtsp.solvers.compiled.arrays import Flags, Floats
from mdtsp.solvers.exact.covering.kinds import Kinds
from mdtsp.solvers.exact.covering.labelling import Effort
from mdtsp.solvers.exact.covering.master import Master
from mdtsp.solvers.exact.covering.neighbourhoods import Neighbourhoods
from mdtsp.solvers.exact.covering.pricing import EXACT, OutOfRoomError, Pricing, Workspace

_COLUMNS = 30  # a round, for each kind
_LEAST_GAIN = 1e-6


class Earnings(NamedTuple):
    """A sortie's prizes are at most its time at the `rate`, less a fee."""

    rate: float
    fee: float  # for the last sortie
    return_fee: float  # for an earlier one


class KindPricing:
    def __init__(
        self, kinds: Kinds, kind: int, usable: Flags, limit: float, space: Workspace
    ) -> None:
        legs = kinds.legs[kind]
        self._kind, self._space, self._turnaround = kind, space, float(kinds.turnaround[kind])
        times = np.where(usable, legs.times, np.inf)
        self._last = Pricing(legs._replace(times=times), limit, space)
        self._idle = float(times[-1, -1]) if times[-1, -1] <= limit else None
        self._earlier: Pricing | None = None
        if kinds.has_sorties[kind]:
            homing = times.copy()
            homing[:-1, -1] = np.where(usable[:-1, -1], legs.home, np.inf)
            is_alike = np.array_equal(homing, times)
            self._earlier = (
                self._last if is_alike else Pricing(legs._replace(times=homing), limit, space)
            )

    def price(
        self, master: Master, duals: Floats, near: Neighbourhoods, effort: Effort
    ) -> Generator[float, None, Earnings]:
        """Give the master the sorties that gain at these duals. Only an exact effort is a bound."""
        price, floor = master.prices(duals)[:, self._kind].tolist()
        rise, return_fee, earlier, last = 0.0, math.inf, self._earlier, self._last

        def label(own: Pricing) -> Generator[float, None, None]:
            own.weigh(master.conditions, duals, self._kind, price)
            if not (yield from own.label(near, effort)) and effort == EXACT:
                raise OutOfRoomError

        if earlier:
            yield from label(earlier)
            earlier.best(price * self._turnaround + _LEAST_GAIN)
            master.add(earlier.sorties(self._kind, _COLUMNS, is_last=False))
            # The labels serve for any higher price too. At this one, hardly a further sortie pays.
            rise = earlier.rise_to_break_even(price, self._turnaround)
            return_fee = -earlier.best((price + rise) * self._turnaround, rise)
        if last is not earlier:
            yield from label(last)
        best = last.best(floor + _LEAST_GAIN)
        master.add(last.sorties(self._kind, _COLUMNS, is_last=True))
        if earlier:
            best = last.best(
                -math.inf if self._idle is None else -(price + rise) * self._idle, rise
            )
        return Earnings(price + rise, -best, return_fee)

    def useful_legs(
        self, near: Neighbourhoods, floor: float
    ) -> Generator[float, None, Flags | bool]:
        """Straight after pricing: by node and node, the legs of routes above the floor."""
        if self._earlier or not (yield from self._last.label(near, EXACT, is_whole=True)):
            return True
        return self._last.useful_legs(near, floor)
