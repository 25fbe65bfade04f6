"""One measure against another, across areas."""

import numpy as np
import pandas as pd
import pytest
from scipy.stats import pearsonr

from core import InputError, areas, datasets

NEED = pd.Series({"Q1": 1, "Q2": 2, "Q3": 3, "Q4": 4}, name="need")


@pytest.mark.parametrize(
    ("first", "second", "digits"),
    [
        ("prevalence_all_ages", "smr", "0.824"),
        ("prevalence_all_ages", "register_prevalence_ratio", "0.866"),
        ("prevalence_all_ages", "imd_2004", "0.709"),
        ("prevalence_35plus_female", "procedure_ratio_female", "0.028"),
        ("prevalence_35plus_male", "procedure_ratio_male", "-0.112"),
        # The reference value for men, −0.115, matches only this pair: men's procedures, women's prevalence.
        ("prevalence_35plus_female", "procedure_ratio_male", "-0.115"),
    ],
)
def test_the_published_authorities(first, second, digits, printed):
    frame = datasets.chd_by_health_authority().frame
    assert areas.correlation(frame[first], frame[second]).value == printed(digits)


def test_four_unsorted_areas_by_hand():
    # Deviations (−1.5, −0.5, 0.5, 1.5) and (−1.5, 0.5, −0.5, 1.5): products total 4, squares 5.
    estimate = areas.correlation(NEED, pd.Series({"Q4": 4, "Q2": 3, "Q1": 1, "Q3": 2}))
    assert (estimate.value, estimate.se) == pytest.approx((0.8, 0.36))


@pytest.mark.parametrize("level", [0.8, 0.95])
@pytest.mark.parametrize("size", [4, 28, 300])
def test_agrees_with_scipy_in_any_order_and_units(size, level, rng):
    first, second = rng.multivariate_normal([0, 0], [[1, -0.5], [-0.5, 1]], size).T
    expected = pearsonr(first, second)
    shuffled = pd.Series(1000 * second + 7).sample(frac=1, random_state=rng)
    estimate = areas.correlation(pd.Series(first), shuffled, level=level)
    assert estimate.value == pytest.approx(expected.statistic)
    assert (estimate.lower, estimate.upper) == pytest.approx(tuple(expected.confidence_interval(level)))


@pytest.mark.parametrize("sign", [1, -1])
def test_a_perfect_correlation_has_finite_limits(sign):
    estimate = areas.correlation(NEED, sign * 3 * NEED)
    assert (estimate.lower, estimate.value, estimate.upper) == pytest.approx((sign, sign, sign))


def test_the_interval_covers_for_independent_areas(rng, assert_covers):
    countries = rng.multivariate_normal([0, 0], [[1, 0.8], [0.8, 1]], (1000, 28))
    assert_covers([areas.correlation(*map(pd.Series, country.T)) for country in countries], 0.8)


@pytest.mark.parametrize(
    ("first", "second", "message"),
    [
        (NEED, NEED.rename({"Q4": "Q5"}), "Only one of the two measures has area 'Q4', 'Q5'"),
        (NEED, NEED.rename({"Q4": "Q3"}), "Column 'need' gives area 'Q3' more than once"),
        (NEED[:3], NEED[:3], "at least 4 areas, but there are 3"),
        (NEED, NEED * 0, "Column 'need' is the same in every area"),
        (NEED, NEED.replace(2, np.nan).rename(None), "Column 'second' has no value in row 2. Give a value"),
        ([1, 2, 3, 4], NEED, "first must be a pandas Series indexed by area code, but is a list"),
    ],
)
def test_bad_measures_are_refused(first, second, message):
    with pytest.raises(InputError, match=message):
        areas.correlation(first, second)
