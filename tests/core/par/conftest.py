import numpy as np
import pandas as pd
import pytest
from scipy.special import expit

from core import datasets, par


@pytest.fixture
def people():
    """A small survey: a three-level exposure confounded by age, in three strata of four clusters."""
    rng, size = np.random.default_rng(7), 150
    age = rng.integers(35, 75, size)
    dose = rng.binomial(2, (age - 20) / 75)
    sex = rng.choice(["female", "male"], size)
    return pd.DataFrame(
        {
            "ill": rng.binomial(1, expit(-1.2 + 0.7 * dose + 0.02 * (age - 55) + 0.4 * (sex == "male"))),
            "smoking": np.array(["never", "former", "current"])[dose],
            "age": age,
            "sex": sex,
            "weight": rng.uniform(200, 900, size),
            "stratum": rng.choice(["north", "south", "west"], size),
            "psu": rng.integers(1, 5, size),
        }
    )


@pytest.fixture
def smoking():
    """Estimates the fraction for smoking, by default adjusted for age and sex, in a table like `people`."""
    model = {"outcome": "ill", "exposure": "smoking", "reference": "never", "covariates": ["age", "sex"]}
    return lambda data, **changes: par.estimate(data, **model | changes)


@pytest.fixture
def survey():
    return {"weights": "weight", "strata": "stratum", "cluster": "psu"}


@pytest.fixture(params=["cross-sectional", "prospective", "case-control", "robust", "survey", "case-control survey"])
def sampled(request, survey):
    """The arguments for each way of sampling in turn."""
    special = {
        "robust": {"robust": True},
        "survey": survey,
        "case-control survey": {"design": "case-control", **survey},
    }
    return special.get(request.param, {"design": request.param})


@pytest.fixture
def figures():
    """The numbers in some estimates, as one list to compare."""
    return lambda *estimates: [number for each in estimates for number in (each.value, each.se, each.lower, each.upper)]


@pytest.fixture
def nhanes():
    return datasets.nhanes2_young_women().frame


@pytest.fixture
def bmi():
    """The arguments that every model of the NHANES II table shares."""
    return {"outcome": "high_dbp", "exposure": "bmi", "reference": "<23", "count": "women"}


@pytest.fixture
def bmi_scores():
    return {"<23": 0, "23-25": 1, "25-27": 2, "27+": 3}
