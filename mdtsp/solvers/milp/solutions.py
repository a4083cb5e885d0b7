"""What branch and cut does with a solver's integer solutions and bounds."""

from collections.abc import Callable

import numpy as np

from mdtsp.problem.plan import MAX_TIME_TOLERANCE
from mdtsp.solvers import bound_basis
from mdtsp.solvers.milp.cuts import subtour_cuts
from mdtsp.solvers.milp.model import Model, Row, Values, row
from mdtsp.solvers.run import Run
from mdtsp.solvers.tours import TourSolver

SOLVER_GAP = 1e-7  # well inside what a result calls optimal
_NEWSWORTHY = 1.001  # solvers raise their bound thousands of times


class SolutionChecker:
    """Stands between a solver and the run."""

    def __init__(self, model: Model, run: Run, tours: TourSolver) -> None:
        self.model, self.run, self._tours = model, run, tours
        self._error: Exception | None = None

    def guarded(self, callback: Callable[..., object]) -> Callable[..., None]:
        """Solvers swallow a callback's exception, so keep it for `raise_callback_error`."""

        def call(*arguments: object) -> None:
            try:
                callback(*arguments)
            except Exception as error:
                self._error = self._error or error

        return call

    def raise_callback_error(self) -> None:
        if self._error:
            raise self._error

    def must_stop(self) -> bool:
        return self._error is not None or self.run.stop_reason() is not None

    def best_values(self) -> list[float]:
        """The columns of the best plan so far; empty if there is none."""
        plan, makespan = self.run.plan, self.run.makespan
        return self.model.values_of(plan, makespan).tolist() if plan else []

    def check(self, values: Values) -> list[Row]:
        """Offer the plan in an integer solution, and return the cuts that it violates."""
        model, travel = self.model, self.run.travel
        cuts = subtour_cuts(model, np.rint(values), least_violation=0.5)
        # Only the longest route matters to the model, so the others come in any order that fits.
        # Touring them afresh also makes a plan of a solution with subtours.
        routes = list(self._tours.plan(travel, model.assignment_in(values)))
        for vehicle, graph in enumerate([] if cuts else model.graphs):
            route = graph.route_in(values)
            time = travel.route_time(vehicle, route)
            if time < travel.route_time(vehicle, routes[vehicle]):
                routes[vehicle] = route
            if route and time > graph.max_time * (1 + MAX_TIME_TOLERANCE):
                # Within the solver's tolerance, but not within ours.
                cuts.append(row((np.unique(graph.edges_of(route)), 1), upper=len(route)))
        self.run.offer(routes)
        return cuts

    def report_bound(self, scaled: float, is_final: bool = False) -> None:
        bound = scaled / self.model.scale
        is_news = is_final or bound > (self.run.lower_bound or 0) * _NEWSWORTHY
        if is_news and abs(scaled) < 1e20:  # solvers write infinity as a large number
            self.run.raise_bound(bound, bound_basis.FRACTIONAL_LEGS)

    def report_no_solution(self) -> None:
        if self.run.plan is None:
            self.run.prove_infeasible(
                "No plan keeps every vehicle within its max_time. "
                "Raise the limits, or add a vehicle."
            )
