"""Confidence intervals for a mean deviation."""

import math

from scipy.special import stdtrit

_CONFIDENCE = 0.95
_LOWEST_DEVIATION = -100.0  # that of a lower bound of 0


def confidence_interval(mean: float, standard_error: float, count: int) -> tuple[float, float]:
    """The score interval for the mean of `count` deviations, which all have one sign.

    Deviations pile up at 0 and have a long tail, so a sample with a low mean also understates the
    spread, and Student's interval is too low. As in Wilson's interval for a share, each candidate
    mean is tested with the variance that it would have itself, here in proportion to it:

        (mean - candidate)² ≤ t² · standard_error² · candidate / mean

    So the interval never crosses 0, and is Student's where the mean is far from 0.
    """
    if count < 2:
        return math.nan, math.nan
    if mean == 0:
        return 0.0, 0.0
    margin = float(stdtrit(count - 1, (1 + _CONFIDENCE) / 2)) * standard_error
    shift = (margin / mean) ** 2 / 2
    factor = 1 + shift + math.sqrt(shift * (2 + shift))
    low, high = sorted((mean / factor, mean * factor))
    return max(low, _LOWEST_DEVIATION), high
