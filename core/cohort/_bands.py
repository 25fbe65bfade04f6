"""Pointwise limits for whole curves, on scales that keep them in range."""

import numpy as np

from .._columns import Floats
from .._estimate import normal_quantile


def log_limits(value: Floats, se: Floats, level: float) -> tuple[Floats, Floats]:
    """Limits of a positive quantity, formed on its logarithm. A value of 0 is its own limits."""
    with np.errstate(over="ignore"):
        factor = np.exp(normal_quantile(level) * se / np.where(value > 0, value, np.inf))
    return value / factor, value * factor


def risk_limits(risk: Floats, se: Floats, level: float) -> tuple[Floats, Floats]:
    """Limits formed on ln(−ln(1 − risk)). A risk that has reached 1 has none."""
    spared = np.where(risk < 1 - 1e-12, 1 - risk, np.nan)
    lower, upper = log_limits(-np.log(spared), se / spared, level)
    return -np.expm1(-lower) + 0.0, -np.expm1(-upper) + 0.0
