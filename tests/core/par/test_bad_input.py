"""Tables and arguments that cannot be used are refused with the column, the rows and the remedy."""

import math

import pandas as pd
import pytest

from core import InputError


@pytest.mark.parametrize(
    ("column", "value", "message"),
    [
        ("ill", 2, "'ill' has 2 in rows 3, 8. Code the outcome as 1 for ill and 0 for well"),
        ("ill", "maybe", "'ill' has 'maybe' in rows 3, 8. Code the outcome"),
        ("age", math.inf, "'age' has inf in rows 3, 8. Enter a number"),
        ("n", -1, "'n' has -1 in rows 3, 8. Enter a whole number of people"),
        ("n", 1.5, "'n' has 1.5 in rows 3, 8. Enter a whole number"),
        ("n", None, "'n' has no value in rows 3, 8. Enter a whole number"),
        ("weight", -2, "'weight' has -2 in rows 3, 8. A weight must be 0 or more"),
        ("stratum", None, "'stratum' has no value in rows 3, 8. Every row needs its place"),
        ("psu", None, "'psu' has no value in rows 3, 8. Every row needs its place"),
    ],
)
def test_bad_cells(column, value, message, people, smoking, survey):
    table = people.assign(n=1).astype({column: object})
    table.loc[[2, 7], column] = value
    with pytest.raises(InputError, match=message):
        smoking(table, count="n", **survey)


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"ill": 0}, "Nobody is ill in column 'ill'"),
        ({"ill": 1}, "Everyone is ill in column 'ill'"),
        ({"sex": "male"}, "'sex' is 'male' for everyone.*Leave it out"),
        ({"age": math.nan}, "No people are left.*150 rows were left out for having no value in 'age'"),
        ({"weight": 0}, "No people are left.*A weight of 0"),
        ({"age": pd.Timestamp("1970-01-01")}, "'age' holds dates.*Convert it to a number"),
        ({"stratum": 1, "psu": 1}, "single cluster of column 'psu'"),
        ({"stratum": 1, "age": lambda data: data["age"].where(data["psu"] == 1)}, "single cluster of column 'psu'"),
    ],
)
def test_bad_columns(columns, message, people, smoking, survey):
    with pytest.raises(InputError, match=message):
        smoking(people.assign(**columns), **survey)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"outcome": "chd"}, "no column 'chd'. Choose from 'ill', 'smoking'"),
        ({"cluster": "village"}, "no column 'village'"),
        ({"covariates": ["smoking"]}, "'smoking' is used twice"),
        ({"design": "cohort"}, "design must be one of .* but is 'cohort'"),
        ({"level": 95}, "level must be from 0 to 1"),
        ({"reference": "none"}, "reference level 'none'. Choose from 'current', 'former', 'never'"),
        ({"only": "over"}, "only must be one of 'above', 'below', but is 'over'"),
        ({"only": "above"}, "Only a number has people above its reference, and 'smoking' holds categories"),
        ({"subset": [True]}, "subset must have one value for each of the 150 rows, but has 1"),
        ({"subset": range(150)}, "subset must be True or False in each row, but holds 0, 1, 2"),
        ({"subset": [False] * 150}, "No people are left to analyse. Check which rows are chosen"),
        ({"reference": None}, "Name the reference level of 'smoking'"),
        ({"reference": pd.NA}, "Name the reference level of 'smoking'"),
        ({"exposure": "psu"}, "reference for 'psu' must be a number, but is 'never'"),
        ({"interactions": ["psu"]}, "interactions names 'psu', which must also be among the covariates"),
        ({"covariate_references": {"psu": 1}}, "covariate_references names 'psu'"),
        ({"covariate_references": {"sex": "F"}}, "column 'sex' is at the reference level 'F'"),
        ({"scores": {"never": 0, "current": 2}}, "no trend score for 'former'"),
        ({"scores": {"never": 0, "former": "one", "current": 2}}, "score of 'former' must be a number"),
    ],
)
def test_bad_arguments(arguments, message, people, smoking):
    with pytest.raises(InputError, match=message):
        smoking(people, **arguments)


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda data: data.to_dict(), "must be a pandas DataFrame, but is a dict"),
        (lambda data: data.rename(columns={"psu": "age"}), "2 columns are named 'age'"),
        (lambda data: data.iloc[:0], "No people are left to analyse"),
    ],
)
def test_bad_tables(spoil, message, people, smoking):
    with pytest.raises(InputError, match=message):
        smoking(spoil(people))


def test_an_identifier_is_not_fitted_as_a_factor(people, smoking):
    table = pd.concat([people, people]).assign(person=[f"P{row}" for row in range(300)])
    with pytest.raises(InputError, match=r"301 terms and the limit is 200\. Column 'person' has the most levels"):
        smoking(table, covariates=["person"])


def test_the_limit_on_terms_comes_before_any_matrix(people, smoking):
    # The matrix would take a petabyte, and a list of its terms some hundred gigabytes.
    names = [f"P{row}" for row in range(60_000)]
    table = pd.concat([people] * 400).assign(smoking=names, person=names)
    with pytest.raises(InputError, match="3,599,999,999 terms and the limit is 200"):
        smoking(table, reference="P0", covariates=["person"], interactions=["person"])


@pytest.mark.parametrize(("design", "age"), [("cross-sectional", -1e6), ("case-control", -1e6), ("case-control", 1e6)])
def test_a_reference_absurdly_far_from_the_data(design, age, people, smoking):
    with pytest.raises(InputError, match="reference for 'age' is too far from the data"):
        smoking(people, exposure="age", reference=age, covariates=[], design=design)
