"""The lack-of-fit test and its fallbacks for tables with empty cells."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
import statsmodels.formula.api as smf
from scipy.special import expit
from scipy.stats import chi2

from core import par

DOSES = np.arange(5)


def lack_of_fit(doses, ill, well):
    table = pd.DataFrame({"dose": np.tile(doses, 2), "ill": np.repeat([1, 0], len(doses)), "n": [*ill, *well]})
    return par.estimate(table, outcome="ill", exposure="dose", reference=0, count="n").lack_of_fit


def chi_squared(method, statistic, freedom):
    return par.LackOfFit(method, pytest.approx(statistic), freedom, pytest.approx(chi2.sf(statistic, freedom)))


def test_a_full_table_uses_weighted_least_squares_on_the_logits():
    ill, well = np.array([5, 12, 9, 30, 22]), np.array([60, 50, 55, 30, 28])
    fit = sm.WLS(np.log(ill / well), sm.add_constant(DOSES), weights=1 / (1 / ill + 1 / well)).fit()
    assert lack_of_fit(DOSES, ill, well) == chi_squared("weighted least squares", fit.ssr, 3)


def test_an_empty_cell_falls_back_on_the_deviance():
    ill, well = [5, 0, 9, 30, 22], [60, 50, 55, 30, 28]
    fit = sm.GLM(np.column_stack([ill, well]), sm.add_constant(DOSES), family=sm.families.Binomial()).fit()
    assert lack_of_fit(DOSES, ill, well) == chi_squared("deviance, as a cell is empty", fit.deviance, 3)


def test_individual_doses_fall_back_on_hosmer_lemeshow(rng):
    table = pd.DataFrame({"dose": rng.uniform(0, 2, 400)})
    table["ill"] = rng.binomial(1, expit(table["dose"] - 1.5))
    table["risk"] = smf.logit("ill ~ dose", table).fit(disp=False).predict()
    tenths = table.groupby(pd.qcut(table["risk"], 10)).sum()
    statistic = ((tenths["ill"] - tenths["risk"]) ** 2 / (tenths["risk"] * (1 - tenths["risk"] / 40))).sum()
    found = lack_of_fit(table["dose"], table["ill"], 1 - table["ill"])
    assert found == chi_squared("Hosmer-Lemeshow, as the table is sparse", statistic, 8)


def test_a_tiny_table_is_not_tested():
    found = lack_of_fit(DOSES, [0, 1, 0, 1, 1], [2, 1, 1, 1, 0])
    assert found == par.LackOfFit("not tested: too few people in some groups")


def test_a_survey_is_not_tested(people, smoking, survey):
    assert smoking(people, **survey).lack_of_fit == par.LackOfFit("not tested: the rows come from a survey")
