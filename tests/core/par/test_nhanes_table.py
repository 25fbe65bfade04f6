"""Every row of the NHANES II reference table, from Basu and Landis's counts.

Four errors follow the paper's formula and not its print, which has 0.0678 for 0.06645, 0.0601 for 0.06039,
0.0559 for 0.06000 and 0.0605 for 0.06165.
"""

import pytest

from core import par

METHODS = ("prospective", "cross-sectional", "robust")

# −2 log L and the lack-of-fit p.
FITS = {
    "factor": ("628.22", None),
    "trend": ("635.19", "0.045"),
    "factor + race": ("624.66", "0.736"),
    "trend + race": ("631.67", "0.215"),
    "factor × race": ("623.27", None),
}

# λ, then its standard error by each of METHODS.
FRACTIONS = {
    ("factor", "fraction"): "0.30122 0.06645 0.06843 0.06843",
    ("trend", "fraction"): "0.36829 0.05825 0.06039 0.06260",
    ("factor + race", "fraction"): "0.29195 0.06727 0.06924 0.06955",
    ("factor + race", "overall"): "0.34595 0.06796 0.06950 0.06853",
    ("trend + race", "fraction"): "0.36075 0.05892 0.06103 0.06358",
    ("trend + race", "overall"): "0.40901 0.06000 0.06165 0.06255",
    ("factor × race", "overall"): "0.36900 0.07375 0.07532 0.07532",
}


@pytest.fixture
def fit(nhanes, bmi, bmi_scores):
    def run(model, **options):
        if "trend" in model:
            options["scores"] = bmi_scores
        if "race" in model:
            options |= {"covariates": ["race"], "covariate_references": {"race": "White"}}
        return par.estimate(nhanes, **bmi, **options, interactions=["race"] if "×" in model else [])

    return run


def test_the_two_by_two_row(nhanes, bmi, printed):
    by_method = par.compare_models(nhanes, **bmi).two_by_two
    assert [by_method[method].value for method in METHODS] == [printed("0.30122")] * 3
    assert [by_method[method].se for method in METHODS] == [printed("0.06777"), printed("0.06843"), printed("0.06843")]


@pytest.mark.parametrize(("model", "which"), FRACTIONS)
def test_fraction_and_standard_errors(model, which, fit, printed):
    value, *errors = map(printed, FRACTIONS[model, which].split())
    side_by_side = getattr(fit(model), f"{which}_by_method")
    for method, options, se in zip(METHODS, [{"design": "prospective"}, {}, {"robust": True}], errors, strict=True):
        estimate = getattr(fit(model, **options), which)
        assert (estimate.value, estimate.se, estimate.method) == (value, se, method)
        assert side_by_side[method] == estimate


@pytest.mark.parametrize("model", FITS)
def test_likelihood_and_lack_of_fit(model, fit, printed):
    result, (likelihood, p_value) = fit(model), FITS[model]
    assert result.minus_two_log_likelihood == printed(likelihood)
    assert result.lack_of_fit.p_value == (p_value and printed(p_value))
    assert result.lack_of_fit.method.startswith("weighted least squares" if p_value else "saturated")
    assert (result.people, result.cases, result.notes) == (966, 108, ())
