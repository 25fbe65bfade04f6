"""Every variance, against statsmodels' formula interface and numerical derivatives.

A person's influence is found by nudging their weight and refitting, so no algebra is shared with the package.
"""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
import statsmodels.formula.api as smf
from scipy.special import expit
from statsmodels.tools.numdiff import approx_fprime

FACTOR = "C(smoking, Treatment('never'))"
SCORES = {"never": 0, "former": 1, "current": 3}

# A formula, and the arguments that ask for the same model.
MODELS = {
    "factor": (f"{FACTOR} + sex + age", {}),
    "interaction": (f"{FACTOR} * sex + age", {"interactions": ["sex"]}),
    "trend by age": ("smoking.map(SCORES) * age + sex", {"scores": SCORES, "interactions": ["age"]}),
}


class Peer:
    """λ as a function of the coefficients and of each person's weight."""

    def __init__(self, data, terms, *, design="cross-sectional", weights=None, **references):
        self.design, self.ill = design, data["ill"].to_numpy()
        self.weights = np.ones(len(data)) if weights is None else data[weights].to_numpy() / data[weights].mean()
        # Stacking the two tables makes one formula code them alike.
        both = pd.concat([data, data.assign(smoking="never", **references)], ignore_index=True)
        self.observed, self.moved = np.split(smf.logit(f"ill ~ {terms}", both).exog, 2)
        self.fit = self.refit(self.weights)
        self.value = self.fraction(self.fit.params, self.weights)

    def refit(self, weights, start=None):
        model = sm.GLM(self.ill, self.observed, family=sm.families.Binomial(), var_weights=weights)
        return model.fit(start_params=start, tol=1e-12)

    def fraction(self, coefficients, weights):
        observed, moved = self.observed @ coefficients, self.moved @ coefficients
        if self.design == "case-control":
            return 1 - np.average(np.exp(moved - observed), weights=weights * self.ill)
        return 1 - (weights @ expit(moved)) / (weights @ expit(observed))

    def influence(self):
        return slopes(lambda weights: self.fraction(self.refit(weights, self.fit.params).params, weights), self.weights)


def slopes(function, at):
    return approx_fprime(at, function, epsilon=1e-5, centered=True).ravel()


@pytest.mark.parametrize("design", ["cross-sectional", "case-control"])
@pytest.mark.parametrize("references", [{}, {"sex": "female", "age": 40}], ids=["adjusted", "overall"])
@pytest.mark.parametrize("model", MODELS)
def test_model_based_variances(model, references, design, people, smoking):
    terms, options = MODELS[model]
    peer = Peer(people, terms, design=design, **references)
    gradient = slopes(lambda coefficients: peer.fraction(coefficients, peer.weights), peer.fit.params)
    direct = slopes(lambda weights: peer.fraction(peer.fit.params, weights), peer.weights)
    scores, lever = peer.fit.model.score_obs(peer.fit.params), peer.fit.cov_params() @ gradient

    result = smoking(people, design=design, covariate_references=references, **options)

    found = result.overall_by_method if references else result.fraction_by_method
    assert found[design].value == pytest.approx(peer.value)
    assert found[design].se ** 2 == pytest.approx(gradient @ lever + direct @ direct + 2 * direct @ scores @ lever)
    assert result.minus_two_log_likelihood == pytest.approx(-2 * peer.fit.llf)
    if design == "case-control":
        assert set(found) == {"case-control", "robust"}
    else:
        assert found["prospective"].se ** 2 == pytest.approx(gradient @ lever)


@pytest.mark.parametrize("design", ["cross-sectional", "case-control"])
def test_robust_variance(design, people, smoking):
    terms, options = MODELS["interaction"]
    influence = Peer(people, terms, design=design).influence()
    assert smoking(people, design=design, robust=True, **options).fraction.se ** 2 == pytest.approx(
        influence @ influence
    )


@pytest.mark.parametrize("design", ["cross-sectional", "case-control"])
def test_survey_variance_keeps_a_cluster_whose_rows_are_all_left_out(design, people, smoking, survey):
    people["age"] = people["age"].mask((people["stratum"] == "west") & (people["psu"] == 2))
    complete = people.dropna()
    peer = Peer(complete, MODELS["factor"][0], design=design, weights="weight")
    people["term"] = pd.Series(peer.influence() * peer.weights, complete.index)
    totals = people.groupby(["stratum", "psu"])["term"].sum().groupby("stratum")

    result = smoking(people, design=design, **survey)

    assert totals.size().tolist() == [4, 4, 4]
    assert result.fraction.value == pytest.approx(peer.value)
    assert result.fraction.se**2 == pytest.approx((totals.size() * totals.var(ddof=1)).sum())
    assert list(result.fraction_by_method) == [result.fraction.method] == ["survey"]
    assert result.minus_two_log_likelihood is None


@pytest.mark.parametrize(
    ("options", "covariance", "correction"),
    [({}, "nonrobust", 1), ({"robust": True}, "HC0", 1), ({"cluster": "psu"}, "cluster", 4 / 3)],
)
def test_odds_ratios(options, covariance, correction, people, smoking):
    clusters = {"cov_kwds": {"groups": people["psu"], "use_correction": False}} if covariance == "cluster" else {}
    fit = smf.logit(f"ill ~ {FACTOR} + sex + age", people).fit(disp=False, cov_type=covariance, **clusters)
    estimates, errors = fit.params.to_numpy()[1:], fit.bse.to_numpy()[1:] * correction**0.5

    table = smoking(people, covariates=["sex", "age"], level=0.9, **options).odds_ratios

    assert table.index.tolist() == ["smoking: current", "smoking: former", "sex: male", "age"]
    assert table[["estimate", "se"]].T.to_numpy() == pytest.approx(np.array([estimates, errors]))
    # Four clusters leave Student's t three degrees of freedom.
    reach = 2.35336343 if covariance == "cluster" else 1.64485363
    limits = np.exp([estimates + side * reach * errors for side in (-1, 0, 1)])
    assert table[["lower", "odds_ratio", "upper"]].T.to_numpy() == pytest.approx(limits)
