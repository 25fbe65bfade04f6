"""Seven unsorted rows: one lacks x, one leaves before any event, and two events and a censoring share time 2.

With r = exp(β), the risk sets weigh 3r + 2 at time 2 and r + 1 at time 3. Efron's method takes half of the two tied
events, (r + 1) / 2, from the second denominator at time 2. The score is then zero where 3r² − 2r − 4 = 0 (Breslow)
or 15r³ − 25r − 12 = 0 (Efron).
"""

import numpy as np
import pandas as pd
import pytest

from core import cohort
from core.cohort._cox import build_design, fit_rows
from core.cohort._rows import cause_mask, read_follow_up

TABLE = pd.DataFrame(
    {"time": [3, 2, 4, 2, 5, 1, 2], "event": [1, 0, 1, 1, 0, 0, 1], "x": [1, 1, None, 0, 0, 0, 1]}, list("DCGBEFA")
)


def exactly(value):
    return pytest.approx(value, abs=1e-8)


class Worked:
    def __init__(self, ties):
        self.ties, self.share = ties, 0.5 if ties == "efron" else 0
        self.r = r = max(np.roots([15, 0, -25, -12]).real) if ties == "efron" else (1 + 13**0.5) / 3
        self.totals = np.array([3 * r + 2, 3 * r + 2 - self.share * (r + 1), r + 1])
        self.means = np.array([3 * r, (3 - self.share) * r, r]) / self.totals
        self.information = (self.means * (1 - self.means)).sum()
        self.fit = cohort.fit_cox(TABLE, time="time", event="event", covariates=["x"], ties=ties)


@pytest.fixture(params=["efron", "breslow"])
def case(request):
    return Worked(request.param)


def test_estimate_information_and_likelihood(case):
    assert case.means.sum() == exactly(2)
    assert case.fit.coefficients.loc["x", "hazard_ratio"] == exactly(case.r)
    assert case.fit.coefficients.loc["x", "se"] == exactly(case.information**-0.5)
    assert case.fit.log_likelihood == exactly(np.log(case.r**2 / case.totals.prod()))
    assert (case.fit.rows, case.fit.people, case.fit.events, case.fit.robust) == (6, 6, 3, False)
    assert case.fit.notes == ("Left out 1 row with a missing value (row 3): 1 in 'x'.",)


def test_the_three_tests(case):
    totals, means = ([5, 4, 2], [3 / 5, 5 / 8, 1 / 2]) if case.ties == "efron" else ([5, 5, 2], [3 / 5, 3 / 5, 1 / 2])
    ratio = 2 * np.log(case.r**2 * np.prod(totals) / case.totals.prod())
    score = (2 - sum(means)) ** 2 / sum(mean * (1 - mean) for mean in means)
    assert case.fit.tests["statistic"].tolist() == exactly([ratio, np.log(case.r) ** 2 * case.information, score])


def test_baseline_hazard(case):
    assert case.fit.baseline_profile == {"x": 0}
    assert case.fit.baseline()["time"].tolist() == [2, 3]
    assert case.fit.baseline()["cumulative_hazard"].tolist() == exactly((1 / case.totals).cumsum()[1:])


def test_martingale_residuals(case):
    (first, second, third), r = 1 / case.totals, case.r
    tied = first + (1 - case.share) * second
    whole = first + second + third
    expected = {"A": 1 - r * tied, "B": 1 - tied, "C": -r * (first + second), "D": 1 - r * whole, "E": -whole, "F": 0}
    assert case.fit.martingale()["residual"].to_dict() == exactly(expected)
    assert case.fit.martingale()["linear_predictor"].tolist() == exactly(np.log(r) * TABLE["x"].dropna().to_numpy())


def test_schoenfeld_residuals(case):
    at_two = case.means[:2].mean()
    scaled = np.log(case.r) + 3 * np.array([-at_two, 1 - at_two, 1 - case.means[2]]) / case.information
    assert case.fit.schoenfeld().sort_values(["time", "residual"])["residual"].tolist() == exactly(scaled)


def test_score_residuals_and_robust_variance(case):
    one, zero = -case.r * (1 - case.means) / case.totals, case.means / case.totals
    tied, at_two = np.array([1, 1 - case.share, 0]), case.means[:2].mean()
    scores = [
        1 - case.means[2] + one.sum(),
        one[:2].sum(),
        zero @ tied - at_two,
        zero.sum(),
        0,
        1 - at_two + one @ tied,
    ]

    rows = read_follow_up(TABLE, time="time", event="event", columns=["x"])
    fit = fit_rows(rows, build_design(rows, covariates=["x"]), cause_mask(rows, 1), ties=case.ties)
    assert fit.score_residuals()[:, 0] == exactly(scores)
    assert fit.x[:, 0] == exactly([0.5, 0.5, -0.5, -0.5, -0.5, 0.5])

    table = TABLE.assign(id=range(7))
    robust = cohort.fit_cox(table, time="time", event="event", covariates=["x"], ties=case.ties, cluster="id")
    assert robust.coefficients.loc["x", "se"] == exactly(np.linalg.norm(scores) / case.information)
