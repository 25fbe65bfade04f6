"""The no-model fraction."""

import math

import numpy as np
import pytest
from scipy.stats import norm
from statsmodels.tools.numdiff import approx_fprime

from core import InputError, par


def two_by_two(cells, **options):
    names = ("exposed_ill", "exposed_well", "unexposed_ill", "unexposed_well")
    return par.two_by_two(**dict(zip(names, cells, strict=True)), **options)


def fraction(cells):
    a, b, c, d = cells
    return 1 - c / (c + d) * (a + b + c + d) / (a + c)


def test_agrees_with_epir(printed):
    # The reference limits match 1.96 standard errors; at exactly 95% the lower one is 0.03614.
    estimate = two_by_two((13, 2163, 5, 3349), level=2 * norm.cdf(1.96) - 1)
    assert estimate.value == printed("0.542006")
    assert (estimate.lower, estimate.upper) == (printed("0.03612"), printed("0.78238"))


def test_variances_agree_with_a_numerical_delta_method(rng):
    for cells in rng.integers(1, 300, (30, 4)):
        a, b, c, d = cells
        slopes = approx_fprime(cells.astype(float), fraction, centered=True).ravel()
        multinomial = np.diag(cells) - np.outer(cells, cells) / cells.sum()
        binomials = np.kron(np.diag([a * b / (a + b), c * d / (c + d)]), [[1, -1], [-1, 1]])
        for design, covariance in (("cross-sectional", multinomial), ("prospective", binomials)):
            estimate = two_by_two(cells, design=design)
            assert estimate.value == pytest.approx(fraction(cells))
            assert estimate.se == pytest.approx(math.sqrt(slopes @ covariance @ slopes))


def test_cross_sectional_intervals_cover(rng, assert_covers):
    shares = np.array([0.3 * 0.25, 0.3 * 0.75, 0.7 * 0.1, 0.7 * 0.9])
    assert_covers([two_by_two(cells) for cells in rng.multinomial(1000, shares, 4000)], fraction(shares))


def test_prospective_intervals_cover(rng, assert_covers):
    tables = [(a, 300 - a, c, 700 - c) for a, c in rng.binomial([300, 700], [0.25, 0.1], (4000, 2))]
    assert_covers([two_by_two(cells, design="prospective") for cells in tables], fraction((75, 225, 70, 630)))


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        ((0, 0, 5, 20), "Nobody is exposed"),
        ((5, 20, 0, 0), "Nobody is unexposed"),
        ((0, 10, 5, 20), "Nobody in the exposed group is ill"),
        ((5, 10, 0, 20), "Nobody in the unexposed group is ill"),
        ((5, 0, 5, 0), "Nobody is well"),
        ((5, -1, 5, 20), "exposed_well must be at least 0, but is -1"),
    ],
)
def test_a_table_with_no_honest_interval_is_refused(cells, message):
    with pytest.raises(InputError, match=message):
        two_by_two(cells, design="prospective")


def test_a_case_control_table_is_refused_because_it_gives_no_risks():
    with pytest.raises(InputError, match="design must be one of 'cross-sectional', 'prospective'"):
        two_by_two((5, 10, 5, 20), design="case-control")
