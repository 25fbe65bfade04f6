"""The interval scales that the families share."""

import math

import pytest
from scipy.stats import norm

from core._estimate import fraction_estimate, ratio_limits


@pytest.mark.parametrize("level", [0.5, 0.9, 0.95, 0.999])
@pytest.mark.parametrize("value", [-0.4, 0, 0.3, 0.97])
def test_a_fractions_interval_is_normal_on_the_log_of_its_complement(value, level):
    estimate = fraction_estimate(value, 0.05, level=level, method="robust")
    low, high = norm.interval(level, loc=math.log(1 - value), scale=0.05 / (1 - value))
    assert (estimate.lower, estimate.upper) == pytest.approx((1 - math.exp(high), 1 - math.exp(low)))
    assert estimate.lower < value < estimate.upper < 1
    assert (estimate.value, estimate.se, estimate.level, estimate.method) == (value, 0.05, level, "robust")


def test_a_hopelessly_wide_interval_is_unbounded_rather_than_an_error():
    assert ratio_limits(0, 1e6, level=0.95) == (0, math.inf)
