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


def quantile(level: float, degrees_of_freedom: int | None = None) -> float:
    """The same from Student's t, or from the normal distribution without `degrees_of_freedom`."""
    if degrees_of_freedom is None:
        return normal_quantile(level)
    # Imported here so that the summary formulas do not wait for scipy.
    from scipy.special import stdtrit

    return float(stdtrit(degrees_of_freedom, (1 + confidence_level(level)) / 2))


def symmetric_estimate(
    value: float, se: float, *, level: float, method: str, degrees_of_freedom: int | None = None
) -> Estimate:
    reach = quantile(level, degrees_of_freedom) * se
    return Estimate(float(value), float(se), float(value - reach), float(value + reach), level, method)


def fraction_estimate(
    value: float, se: float, *, level: float, method: str, degrees_of_freedom: int | None = None
) -> Estimate:
    """An attributable fraction with its interval formed on ln(1 − λ), which keeps the upper limit under 1."""
    log_ratio, log_se = math.log1p(-value), se / (1 - value)
    lower, upper = ratio_limits(log_ratio, log_se, level=level, degrees_of_freedom=degrees_of_freedom)
    return Estimate(float(value), float(se), 1 - upper, 1 - lower, level, method)


def scaled(estimate: Estimate, factor: float) -> Estimate:
    """The estimate of a known, non-negative multiple."""
    value, se, lower, upper = (
        factor * each if factor else 0.0 for each in (estimate.value, estimate.se, estimate.lower, estimate.upper)
    )
    return Estimate(value, se, lower, upper, estimate.level, estimate.method)


def ratio_limits(
    log_ratio: float, log_se: float, *, level: float, degrees_of_freedom: int | None = None
) -> tuple[float, float]:
    reach = quantile(level, degrees_of_freedom) * log_se
    return exp_or_infinity(log_ratio - reach), exp_or_infinity(log_ratio + reach)


def exp_or_infinity(power: float) -> float:
    try:
        return math.exp(power)
    except OverflowError:
        return math.inf
