"""How a table of tests is read, and how long each result counts."""

import math

import pandas as pd
import pytest

from core import InputError, colonoscopy

NORMAL = (50, "colonoscopy", "normal")


@pytest.fixture
def log_ratios(predict):
    """The log hazard ratio in each of the next 14 months, against a history with one normal colonoscopy."""

    def run(*rows):
        ratios = predict(NORMAL, *rows).curve["hazard"] / predict(NORMAL).curve["hazard"]
        return [round(math.log(ratio), 9) for ratio in ratios[:14]]

    return run


@pytest.mark.parametrize(
    ("result", "first_year", "afterwards"),
    [
        ("normal", 0, 0),
        ("other", 1.42, 0),
        ("hyperplastic", 1.42, 0),
        ("adenoma", 1.94, 0.35),
        ("advanced adenoma", 2.81, 0.35),
        ("cancer", 2.08, 0.35),
    ],
)
def test_a_finding_counts_for_12_months_from_the_month_of_the_test(result, first_year, afterwards, log_ratios):
    assert log_ratios((55, "colonoscopy", result)) == [first_year] * 12 + [afterwards] * 2


def test_the_next_colonoscopy_ends_a_findings_window_but_not_its_lasting_effect(log_ratios):
    assert log_ratios((54.75, "colonoscopy", "cancer"), (55, "colonoscopy", "normal")) == [0.35] * 14


@pytest.mark.parametrize("later", [(55, "colonoscopy", "normal"), (55, "fobt", "negative")])
def test_no_later_test_ends_a_positive_fobts_window(later, log_ratios):
    assert log_ratios((55 - 1 / 12, "fobt", "positive"), later) == [1.85] * 2 + [0] * 12


def test_overlapping_positive_fobts_count_once_and_end_with_the_later(log_ratios, predict):
    fobts = (55, "fobt", "positive"), (55 - 1 / 12, "fobt", "positive")
    assert log_ratios(*fobts) == [1.85] * 3 + [0] * 11
    assert predict(NORMAL, *fobts).drivers.loc["positive fobt", "months_left"] == 3


@pytest.mark.parametrize(
    ("worse", "better"), [("cancer", "advanced adenoma"), ("adenoma", "hyperplastic"), ("other", "normal")]
)
def test_colonoscopies_in_one_month_count_as_the_worst(worse, better, log_ratios):
    rows = (54.98, "colonoscopy", worse), (55, "colonoscopy", better)
    assert log_ratios(*rows) == log_ratios(*rows[::-1]) == log_ratios((55, "colonoscopy", worse))


@pytest.mark.parametrize(("age", "months_ago"), [(54.04, 12), (54 + 1 / 24, 11), (54.125, 10), (55.04, 0)])
def test_ages_round_to_the_nearest_month_with_halves_up(age, months_ago, predict):
    assert predict((age, "colonoscopy", "normal")).months_since_colonoscopy == months_ago


def test_letter_case_and_spaces_do_not_matter(predict):
    untidy = predict(("54.5", " Colonoscopy", "Advanced Adenoma "), sex="FEMALE", family_history="hnpcc-definite")
    tidy = predict((54.5, "colonoscopy", "advanced adenoma"), sex="female", family_history="HNPCC-definite")
    assert untidy.risk == tidy.risk


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ((None, "fobt", "negative"), "'age' has no value in row 2. Enter the person's age"),
        (("fifty", "fobt", "negative"), "'age' has 'fifty' in row 2. Enter the person's age"),
        ((-3, "fobt", "negative"), "'age' has -3 in row 2"),
        ((55.1, "fobt", "negative"), "'age' has 55.1 in row 2. A test cannot be later than the current age, 55"),
        ((1e308, "fobt", "negative"), "in row 2. A test cannot be later"),
        ((52, "scan", "normal"), "'test' has 'scan' in row 2. Choose from 'colonoscopy', 'fobt'"),
        ((52, None, None), "'test' has no value in row 2"),
        ((52, "fobt", "adenoma"), "'result' has 'adenoma' in row 2. The result of a fobt is one of 'negative'"),
        ((52, "colonoscopy", None), "'result' has no value in row 2. The result of a colonoscopy is one of 'normal'"),
    ],
)
def test_a_bad_row_is_named_with_its_remedy(row, message, predict):
    with pytest.raises(InputError, match=message):
        predict(NORMAL, row)


def test_a_missing_column_is_named():
    tests = pd.DataFrame({"age": [50], "test": ["colonoscopy"]})
    with pytest.raises(InputError, match="There is no column 'result'"):
        colonoscopy.predict(tests, age=55, sex="male", site="Adelaide", family_history="R1", years=3)
