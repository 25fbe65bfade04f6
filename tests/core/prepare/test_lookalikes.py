"""Headings, codes and labels that look like something they are not."""

from io import BytesIO

import pandas as pd
import pytest

from core import files, prepare


def total(result):
    assert result.questions == ()
    return result.frame.select_dtypes("number").iloc[:, 0].sum()


def across(*headings):
    return pd.DataFrame([["Ash", 11, 23, 207], ["Elm", 13, 9, 353]], columns=["Area", *headings])


@pytest.mark.parametrize("oldest", ["Over 65", ">=65", "≥65", ">64", "65 and up", "65-", "65_over", "age_65_above"])
def test_the_oldest_band_across_is_counted_however_it_is_written(oldest):
    result = prepare.tidy(across("0-44", "45-64", oldest), kind="outcomes")
    assert total(result) == 616
    assert set(result.frame["age"]) == {"0-44", "45-64", "65+"}


@pytest.mark.parametrize("latest", ["2020 (provisional)", "2020p", "2020 [note 2]", "2020*"])
def test_a_flagged_year_across_is_a_year(latest):
    assert total(prepare.tidy(across("2018", "2019", latest), kind="outcomes", keep={"year": [2020]})) == 560


def test_a_column_beside_the_ages_that_is_no_age_is_asked_about():
    table = across("0-44", "45+", "Not stated")
    assert prepare.tidy(table, kind="outcomes").questions[0].column == "Not stated"
    assert total(prepare.tidy(table, kind="outcomes", answers={"column Not stated": "yes"})) == 616
    assert total(prepare.tidy(table, kind="outcomes", answers={"column Not stated": "no"})) == 56


def test_a_table_of_people_counts_them_once_for_all_causes():
    table = pd.DataFrame({"Area": ["Ash", "Ash", "Elm"], "Cause": ["Flu", "Gout", "Flu"], "Population": [90, 90, 35]})
    assert total(prepare.tidy(table, kind="population", add_over=["Cause"])) == 125


def test_a_postcode_that_looks_like_a_states_code_is_asked_about():
    table = pd.DataFrame({"Area code": ["2000", "2010", "2011"], "Deaths": [113, 230, 71]})
    assert "smaller than some" in prepare.tidy(table, kind="outcomes").questions[0].text
    assert total(prepare.tidy(table, kind="outcomes", keep={"Area code": table["Area code"]})) == 414


@pytest.mark.parametrize(
    "deaths", [[110, 230, 110, 230], [4113, 371, 2290, 1873, 954, 3307, 1201, 2764, 815, 1999, 3521, 12_908]]
)
def test_regions_of_one_area_or_of_some_are_asked_about(deaths):
    table = pd.DataFrame({"Area": [f"Place {letter}" for letter in "ABCDEFGHIJKL"[: len(deaths)]], "Deaths": deaths})
    assert "Is it a total?" in prepare.tidy(table, kind="outcomes").questions[0].text


def test_a_total_that_is_smaller_than_one_of_its_parts_is_asked_about():
    table = pd.DataFrame({"Cause": ["Alcohol only", "Drugs only", "Both"], "Deaths": [110, 230, 70]})
    assert prepare.tidy(table, kind="outcomes").frame is None


@pytest.mark.parametrize(
    ("heading", "kind"), [("Deaths/100k", "outcomes"), ("ASMR", "outcomes"), ("Population (1000)", "population")]
)
def test_a_marked_rate_or_thousands_is_not_taken_as_it_stands(heading, kind):
    assert prepare.tidy(pd.DataFrame({"Area": ["Ash", "Elm"], heading: [31, 47]}), kind=kind).frame is None


def test_the_level_may_be_named_beside_its_own_number():
    table = pd.DataFrame({"Indicator ID": [1, 2], "Indicator Name": ["heavy", "light"], "Value": [20, 25]})
    assert prepare.tidy(table, kind="shares", columns={"level": "Indicator Name"}).frame["share"].tolist() == [
        0.2,
        0.25,
    ]


@pytest.mark.parametrize("values", [["1 b", "2 b", "2", "3 b"], ["1001b", "1001e", "1002b", "1001"]])
def test_letters_after_stages_or_identifiers_are_not_flags(values):
    text = "\n".join(["stage,n", *(f"{value},1" for value in values)])
    assert files.read_table(BytesIO(text.encode())).frame["stage"].tolist() == values


def test_all_of_anyone_is_suspected_of_being_a_total():
    assert prepare.suspect_totals(pd.Series(["All patients", "Men"]), pd.Series([9, 4])) == ("All patients",)
