"""What pages, reports and the terminal all say of a lower bound."""

import math

from mdtsp.problem import Result


def explained_bound(result: Result) -> tuple[float, str] | None:
    """The bound and the sentence on what it rests on, if the result has both."""
    if result.lower_bound and result.bound_basis:
        return result.lower_bound, result.bound_basis
    return None


def most_excess(makespan: float, bound: float, decimals: int) -> str:
    """The optimum may be as low as the bound, so this is a share of the bound, rounded up."""
    steps = math.ceil(round(100 * (makespan / bound - 1) * 10**decimals, 9))
    return f"{steps / 10**decimals:,.{decimals}f}% above the optimum"
