import math
from dataclasses import replace

import pandas as pd
import pytest

from core import colonoscopy


def test_a_models_own_window_site_and_covariates_enter_a_prediction():
    terms = {"intercept": math.log(0.012), "age": 0, "adenoma": math.log(3), "site: B": math.log(2), "bmi": 0.1}
    estimates = pd.Series(terms | {"smoker: yes": math.log(1.5)})
    model = replace(
        colonoscopy.PUBLISHED,
        estimates=estimates,
        errors=0 * estimates + 0.1,
        windows=dict(colonoscopy.PUBLISHED.windows) | {"adenoma": 18},
        sites=("A", "B"),
        extras=(colonoscopy.Extra("bmi", None, 25), colonoscopy.Extra("smoker", ("no", "yes"), 0)),
    )
    tests = pd.DataFrame({"age": [60], "test": "colonoscopy", "result": "adenoma"})
    person = {"age": 60.5, "sex": "male", "site": "B", "family_history": "R0", "extras": {"bmi": 30, "smoker": "yes"}}
    # 12 of the window's 18 months are left, and then come 12 plain ones.
    hazard = 0.001 * (12 * 3 + 12) * 2 * math.exp(0.5) * 1.5
    assert colonoscopy.predict(tests, years=2, model=model, **person).risk == pytest.approx(-math.expm1(-hazard))
