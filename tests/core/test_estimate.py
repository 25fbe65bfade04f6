"""The interval scales that the families share."""

import math

import pytest
from scipy.stats import norm, t

from core._estimate import fraction_estimate, ratio_limits, scaled, symmetric_estimate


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


@pytest.mark.parametrize("freedom", [1, 15, 1000])
def test_degrees_of_freedom_select_students_t(freedom):
    estimate = symmetric_estimate(40, 3, level=0.9, method="survey", degrees_of_freedom=freedom)
    assert (estimate.lower, estimate.upper) == pytest.approx(t.interval(0.9, freedom, 40, 3))


def test_none_of_an_unbounded_estimate_is_exactly_zero():
    estimate = scaled(fraction_estimate(0.2, 1e6, level=0.95, method="robust"), 0)
    assert (estimate.value, estimate.se, estimate.lower, estimate.upper) == (0, 0, 0, 0)
