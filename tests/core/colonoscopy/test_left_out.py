"""Predictions from a model whose data could not estimate every term."""

import math

import numpy as np
import pandas as pd
import pytest

from core import InputError, colonoscopy

PERSON = {"age": 60, "sex": "male", "site": "Adelaide", "family_history": "R1", "years": 1}


@pytest.fixture(scope="module")
def model():
    """Fitted where nobody is R0, no test finds cancer or blood, and nobody in Melbourne has a finding."""
    tests = colonoscopy.simulate_programme(patients=1500, seed=4).drop(columns="reason")
    tests = tests[tests["test"] == "colonoscopy"].replace({"R0": "R1", "cancer": "advanced adenoma"})
    tests = tests[tests["family_history"].isin(["R1", "R4"])]
    tests.loc[(tests["site"] == "Melbourne") & (tests["result"] == "advanced adenoma"), "result"] = "adenoma"
    return colonoscopy.load_model(colonoscopy.fit(tests, bootstrap=0).model.to_json())


def predict(model, result="normal", fobt="negative", **changes):
    tests = pd.DataFrame({"age": 60, "test": ["colonoscopy", "fobt"], "result": [result, fobt]})
    return colonoscopy.predict(tests, model=model, **PERSON | changes)


def about_left_out(prediction):
    return [caution for caution in prediction.cautions if "could not estimate" in caution]


def test_the_other_terms_still_count(model):
    assert {"cancer", "positive fobt", "site: Melbourne", "R1"} <= set(model.left_out)
    beta, ages = model.estimates, 60 + np.arange(12) / 12
    hazard = math.exp(beta["intercept"] + beta["abnormal ever"] + beta["R4"]) * ((ages - 35) ** beta["age"]).mean()
    found = predict(model, "cancer", "positive", site="Melbourne", family_history="R4")
    assert found.risk == pytest.approx(-math.expm1(-hazard))
    assert set(found.drivers.index) == {"age", "abnormal ever", "R4"}


@pytest.mark.parametrize(
    ("changes", "term"), [({"site": "Melbourne"}, "site: Melbourne"), ({"fobt": "positive"}, "positive fobt")]
)
def test_a_left_out_term_changes_nothing_and_is_named(model, changes, term):
    found = predict(model, **changes)
    assert found.interval == predict(model).interval
    assert about_left_out(found) == [
        f"The data behind this model could not estimate the effect of '{term}', so this risk allows for none."
    ]


def test_the_group_that_stands_in_as_the_reference_gets_no_caution(model):
    assert about_left_out(predict(model)) == []


def test_a_group_absent_from_the_data_is_refused(model):
    with pytest.raises(InputError, match="family_history must be one of 'R1', 'R4'"):
        predict(model, family_history="R0")


def test_the_clinic_list_carries_the_caution(model):
    tests = pd.DataFrame({"patient": [1, 2], "site": ["Adelaide", "Melbourne"]})
    tests = tests.assign(age=60, sex="male", family_history="R1", test="colonoscopy", result="normal")
    scores = colonoscopy.score_clinic(tests, today=None, model=model, years=1)
    assert scores["risk"].tolist() == pytest.approx([predict(model).risk] * 2)
    assert scores["caution"].tolist() == ["", *about_left_out(predict(model, site="Melbourne"))]
