"""Do 95% intervals hold the true fraction 95% of the time, under each way of sampling?"""

import numpy as np
import pandas as pd
import pytest
from scipy.special import expit

REPLICATES = 500

# The old smoke more and are ill more, so the crude fraction is wrong.
GROUPS = pd.DataFrame({"smoking": ["never", "former", "current"] * 2, "old": [0, 0, 0, 1, 1, 1]})
SHARES = np.array([0.30, 0.10, 0.10, 0.15, 0.15, 0.20])
LOG_RATIOS = np.log([1, 1.5, 3] * 2)
CELLS = pd.concat([GROUPS.assign(ill=1), GROUPS.assign(ill=0)], ignore_index=True)


def population(intercept):
    """Each group's risk, and the true fraction."""
    unexposed = intercept + 0.8 * GROUPS["old"].to_numpy()
    risks = expit(unexposed + LOG_RATIOS)
    return risks, 1 - SHARES @ expit(unexposed) / (SHARES @ risks)


def cell_shares(risks):
    return np.concatenate([SHARES * risks, SHARES * (1 - risks)])


@pytest.fixture
def fit_each(smoking):
    def run(tables, design):
        return [smoking(CELLS.assign(n=counts), covariates=["old"], count="n", design=design) for counts in tables]

    return run


def test_cross_sectional(fit_each, rng, assert_covers):
    risks, truth = population(-2.2)
    results = fit_each(rng.multinomial(1500, cell_shares(risks), REPLICATES), "cross-sectional")
    assert_covers([each.fraction for each in results], truth)
    assert_covers([each.fraction_by_method["robust"] for each in results], truth)


def test_prospective(fit_each, rng, assert_covers):
    risks, truth = population(-2.2)
    sizes = np.round(1500 * SHARES).astype(int)
    ill = rng.binomial(sizes, risks, (REPLICATES, len(sizes)))
    assert_covers([each.fraction for each in fit_each(np.hstack([ill, sizes - ill]), "prospective")], truth)


def test_case_control_of_a_rare_disease(fit_each, rng, assert_covers):
    risks, truth = population(-9)
    arms = [rng.multinomial(400, arm / arm.sum(), REPLICATES) for arm in np.split(cell_shares(risks), 2)]
    results = fit_each(np.hstack(arms), "case-control")
    assert_covers([each.fraction for each in results], truth)
    assert_covers([each.fraction_by_method["robust"] for each in results], truth)


def test_a_survey_whose_clusters_differ_and_whose_weights_matter(smoking, survey, rng, assert_covers):
    # Two equal halves of a country. Smoking does no harm in the second, which is sampled three times as heavily.
    strata, weights = np.repeat([0, 1], [25, 75]), np.repeat([3, 1], [25, 75])
    frame = pd.concat(CELLS.assign(psu=psu, stratum=strata[psu], weight=weights[psu]) for psu in range(100))
    baseline, effects = 0.15, np.array([[1, 2, 4] * 2, [1, 1, 1] * 2])
    truth = 1 - 1 / (effects.mean(axis=0) @ SHARES)

    estimates = []
    for _ in range(REPLICATES):
        # The excess risk varies between clusters, around a mean that leaves the truth as it is.
        risks = baseline * (1 + (effects[strata] - 1) * rng.uniform(0.2, 1.8, (100, 1)))
        counts = np.concatenate([rng.multinomial(30, cell_shares(each)) for each in risks])
        estimates.append(smoking(frame.assign(n=counts), covariates=["old"], count="n", **survey).fraction)
    assert_covers(estimates, truth)
