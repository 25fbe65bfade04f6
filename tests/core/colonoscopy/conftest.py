import pandas as pd
import pytest

from core import colonoscopy, datasets


@pytest.fixture
def predict():
    """Predicts from (age, test, result) rows, by default three years ahead for a man of 55 in Adelaide."""
    person = {"age": 55, "sex": "male", "site": "Adelaide", "family_history": "R1", "years": 3}

    def run(*rows, **changes):
        return colonoscopy.predict(pd.DataFrame(rows, columns=["age", "test", "result"]), **person | changes)

    return run


@pytest.fixture
def patient():
    """Predicts for one of the paper's four patients."""

    def run(number, *, years=3):
        tests = datasets.colonoscopy_patients().frame.loc[lambda frame: frame["patient"] == number]
        person = tests.iloc[0]
        traits = person[["sex", "site", "family_history"]]
        return colonoscopy.predict(tests, age=person["current_age"], years=years, **traits)

    return run
