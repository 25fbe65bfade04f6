"""A number with its uncertainty, and the interval scales that the families share."""

import math
from dataclasses import dataclass
from statistics import NormalDist

from ._checks import confidence_level


@dataclass(frozen=True)
class Estimate:
    """A value, its standard error, its limits at confidence `level`, and how they were found.

    `se` is NaN where the method gives limits without one.
    """

    value: float
    se: float
    lower: float
    upper: float
    level: float
    method: str


def normal_quantile(level: float) -> float:
    """How many standard errors a two-sided interval reaches on each side."""
    return NormalDist().inv_cdf((1 + confidence_level(level)) / 2)


def fraction_estimate(value: float, se: float, *, level: float, method: str) -> Estimate:
    """An attributable fraction with its interval formed on ln(1 − λ), which keeps the upper limit under 1."""
    lower, upper = ratio_limits(math.log1p(-value), se / (1 - value), level=level)
    return Estimate(float(value), float(se), 1 - upper, 1 - lower, level, method)


def ratio_limits(log_ratio: float, log_se: float, *, level: float) -> tuple[float, float]:
    reach = normal_quantile(level) * log_se
    return exp_or_infinity(log_ratio - reach), exp_or_infinity(log_ratio + reach)


def exp_or_infinity(power: float) -> float:
    try:
        return math.exp(power)
    except OverflowError:
        return math.inf
