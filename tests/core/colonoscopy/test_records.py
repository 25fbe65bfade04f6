import pandas as pd
import pytest

from core import InputError
from core.colonoscopy import WORDS, guess_word, include, read_records

COLUMNS = {"patient": "ID", "test": "Kind", "result": "Found", "sex": "Sex", "site": "Unit", "reason": "Why"}
COLUMNS |= {"family_history": "Family", "extras": ["BMI"]}
DATED = {"date": "Day", "birth": "Born"}
OWN = {"sex": {1: "male", 2: "female"}, "test": {"FIT": "fobt"}, "result": {"NAD": "normal", "TVA": "advanced adenoma"}}


def records(changes=(), timing=DATED, **columns):
    data = pd.DataFrame(
        {
            "ID": ["a", "a ", "a", "b", "b"],
            "Sex": [1, 1, 1, 2.0, 2],
            "Unit": "Leeds",
            "Family": "r1",
            "Born": ["1950-01-01"] * 3 + ["1960-07-01"] * 2,
            "Day": ["2010-01-01", "2011-01-01 09:30", "2 Jul 2012", "2010/07/01", "2015-01-01"],
            "Age": [60, 61, 62.5, 50, 54.5],
            "Kind": ["Colonoscopy", "fit", "colonoscopy", "colonoscopy", "colonoscopy"],
            "Found": ["NAD", "nad", " TVA", "negative", "Cancer"],
            "Why": ["symptoms", None, " ", "surveillance", "other"],
            "BMI": [25, 25, 25, 31.5, 31.5],
        }
        | columns,
        index=[9, 9, 7, 6, 5],
        dtype=object,
    )
    for column, value in dict(changes).items():
        data.iloc[2, data.columns.get_loc(column)] = value
    return read_records(data, words=OWN, **COLUMNS, **timing)


@pytest.mark.parametrize("timing", [DATED, {"age": "Age"}, {"age": "Age", "date": "Day"}])
def test_a_services_words_become_ours(timing):
    read = records(timing=timing)
    assert read.problems.empty and read.without_problems() is read
    assert read.tests["result"].tolist() == ["normal", "negative", "advanced adenoma", "normal", "cancer"]
    assert read.tests["age"].tolist() == pytest.approx([60, 61, 62.5, 50, 54.5], abs=0.01)
    assert read.tests.iloc[2][["patient", "sex", "family_history", "reason"]].tolist() == ["a", "male", "R1", "other"]
    assert read.notes == ("Colonoscopies with no reason in 'Why', counted as 'other': 1.",)
    assert include(read.tests).findings == 2


@pytest.mark.parametrize(
    ("column", "value", "rows", "words"),
    [
        *((column, None, [3], "blank") for column in ("Sex", "Unit", "Family", "Born", "Day", "Kind", "Found", "BMI")),
        *((column, "?", [3], "not known") for column in ("Sex", "Family", "Kind", "Found", "Why")),
        ("Found", "positive", [3], "result of a colonoscopy"),
        ("Day", "1949-12-31", [3], "not after the date of birth"),
        ("Day", "2030-02-30", [3], "not a date"),
        ("Day", "today", [3], "not a date"),
        ("Day", 41000, [3], "not a date"),
        ("Day", "03/04/12", [3], "not a date"),
        ("Day", "03/04/2012", [3], "either way round"),
        ("Day", f"{pd.Timestamp.today().year + 1}-06-01", [3], "future"),
        ("Sex", 2, [1, 2, 3], "disagree"),
        ("Unit", "York", [1, 2, 3], "disagree"),
        ("Family", "R2", [1, 2, 3], "disagree"),
        ("Born", "1950-01-02", [1, 2, 3], "disagree"),
        ("BMI", 26, [1, 2, 3], "disagree"),
        ("Age", "sixty", [3], "not a number"),
        ("Age", -1, [3], "above 0"),
        ("Age", 121, [3], "at most 120"),
        ("Age", 70, [1, 2, 3], "different dates of birth"),
    ],
)
def test_each_problem_is_listed_by_row(column, value, rows, words):
    read = records({column: value}, {"age": "Age", "date": "Day"} if column == "Age" else DATED)
    assert read.problems[["row", "patient", "column"]].to_numpy().tolist() == [[row, "a", column] for row in rows]
    assert read.problems["problem"].str.contains(words).all()
    with pytest.raises(InputError, match=f"Column '{column}' has .* in row {rows[0]}"):
        _ = read.tests
    rest = read.without_problems()
    assert rest.tests["patient"].tolist() == ["b", "b"]
    assert "records: 1. Rows left out: 3." in rest.notes[-1]


def test_several_problems_and_a_row_without_a_patient():
    read = records({"ID": None, "Found": "polyp", "Born": "1850-01-01"})
    assert read.problems["column"].tolist() == ["ID", "Day", "Found"]
    assert "over 120" in read.problems["problem"][1]
    assert "1 named no patient" in read.without_problems().notes[-1]
    with pytest.raises(InputError, match="Every patient has a problem"):
        records(Day=None, Unit=None).without_problems()


@pytest.mark.parametrize(("settles", "month"), [("25/12/2012", 4), ("12/25/2012", 3)])
def test_the_column_settles_the_order_of_day_and_month(settles, month):
    read = records(Day=["03/04/2010", "03.04.2011", settles, "03-04-2010", "03/04/2015"])
    assert read.tests["date"].dt.month.tolist() == [month, month, 12, month, month]
    assert "first" in read.notes[0]


def test_whole_year_ages_get_a_note_and_a_stray_word_among_numbers_is_a_problem():
    data = pd.DataFrame({"id": range(12), "sex": "male", "age": 50, "result": "normal", "bmi": [*range(20, 31), "n/a"]})
    read = read_records(data, patient="id", test=None, result="result", sex="sex", age="age", extras=["bmi"])
    assert read.problems[["row", "value"]].to_numpy().tolist() == [[12, "n/a"]]
    assert "whole number" in read.notes[0]
    assert set(read.without_problems().tests["test"]) == {"colonoscopy"}


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"age": None}, "Choose a column for the age"),
        ({"site": "unit"}, "no column 'unit'"),
        ({"extras": ["age"]}, "cannot be named 'age'"),
        ({"words": {"sex": {"M": "boy"}}}, "The word for 'M'"),
        ({"words": {"colour": {}}}, "Each role"),
    ],
)
def test_arguments_are_checked(options, message):
    data = pd.DataFrame({"id": [1], "sex": "male", "age": 50, "result": "normal"})
    columns = {"patient": "id", "test": None, "result": "result", "sex": "sex", "age": "age"}
    with pytest.raises(InputError, match=message):
        read_records(data, **columns | options)


def test_guesses_are_cautious():
    assert [guess_word("result", word) for word in ("Tubular  adenoma", "TVA", "CRC", "NAD")] == [
        "adenoma",
        "advanced adenoma",
        "cancer",
        "normal",
    ]
    assert (guess_word("test", "FIT"), guess_word("sex", "F")) == ("fobt", "female")
    assert guess_word("family_history", "Lynch") == "HNPCC-definite"
    assert not any(guess_word("result", word) for word in ("no cancer", "polyp", "tubular adenoma 15 mm", 1, "2", None))
    assert all(guess_word(role, word) == word for role, words in WORDS.items() for word in words)
