"""The figures published by Kumar, Rathinam, Darbha and Bihl, on instances of their own.

From "Heuristic for Min-Max Heterogeneous Multi-Vehicle Multi-Depot Traveling Salesman Problem".
"""

from typing import NamedTuple

INSTANCES = 20


class Cell(NamedTuple):
    """What the paper reports for one scenario and share of pinned targets."""

    scenario: int
    pinned: float
    # Mean % from the optimum: LP rounding, load balancing, local search, perturbation, LP bound.
    deviations: tuple[float, float, float, float, float]
    worst: float
    within_2_percent: int
    # Mean seconds: branch and cut, heuristic, LP, LP with rounding.
    seconds: tuple[float, float, float, float]

    @property
    def group(self) -> str:
        return f"Scenario {self.scenario}, {self.pinned:.0%} pinned"


CELLS = (
    Cell(1, 0.0, (71.80, 22.41, 7.81, 2.93, -19.54), 15.33, 10, (227.48, 26.14, 4.97, 5.42)),
    Cell(1, 0.1, (16.67, 29.08, 7.85, 3.80, -4.28), 20.93, 12, (93.82, 17.84, 5.61, 6.10)),
    Cell(1, 0.2, (5.31, 21.29, 3.19, 0.83, -2.26), 8.79, 17, (36.23, 15.06, 5.78, 6.31)),
    Cell(2, 0.0, (55.55, 32.29, 10.43, 3.65, -21.75), 12.76, 11, (254.38, 34.03, 4.04, 4.52)),
    Cell(2, 0.1, (27.27, 27.22, 6.53, 2.68, -6.72), 12.41, 13, (121.60, 24.69, 5.83, 6.41)),
    Cell(2, 0.2, (3.90, 24.51, 1.90, 0.29, -1.41), 4.47, 19, (17.15, 9.69, 6.46, 7.07)),
)
