"""Each rule in a few rows, and each question with every answer that it offers. '|' parts the lines."""

import pytest

GRID = "Area,Year,Deaths|A,2018,11|A,2019,23|B,2018,71|B,2019,5|C,2018,9"
SHARES = {"kind": "shares"}
# Words from each question, its table, and any keywords.
QUESTIONS = {
    "Which column": ("Area,Deaths,Cases|A,11,23",),
    "is a rate": ("Area,Deaths,Rate|A,11,2.3", {"columns": {"count": "Rate"}}),
    "where a number should be": ("Area,Deaths|A,11|B,23|C,some",),
    "far from the rest": ("Area,Deaths|A,11|B,23|C,71|D,9999",),
    "has no": ("Sex,Deaths|Male,11|Female,23", {"keep": {"Sex": ["Boy"]}}),
    "different measures": ("Measure,Value|Deaths,11|Admissions,23",),
    "cannot be added up": ("Metric,Value|Number,11|Rate,2.3", {"keep": {"Metric": ["Rate"]}}),
    "thousands": ("Area,Deaths,Population (thousands)|A,11,23",),
    "below zero": ("Area,2018,2019|A,11,-4|B,23,9",),
    "no code": ("Area code,Area name,Deaths|A1,Ash,11|A2,Elm,23|,Trees,50",),
    "same ground": ("Area code,Deaths|E02000001,11|E05000001,23",),
    "may hold others": ("Area,Area type,Deaths|A,County,11|B,District,23",),
    "codes for groups": ("Age group,Deaths|" + "|".join(f"{code},{100 + code}" for code in range(1, 19)),),
    "cannot be read as an age": ("Age,Deaths|0-14,11|15+,23|Adults,23",),
    "no set of them": ("Age,Deaths|0-19,11|15-44,23|45+,71",),
    "has everyone": ("Sex,Deaths|Male,11|Persons,23",),
    "but not by both": ("Sex,Age,Deaths|Male,All,11|Female,All,23|All,0-64,9|All,65+,25",),
    "is blank": ("Sex,Deaths|Male,11|Female,23|,34",),
    "periods in": ("Year,Deaths|2018,11|2018-2020,23",),
    "running totals": ("Year,Cumulative deaths|2018,11|2019,23",),
    "codes in common": ("Cause,Deaths|A (I20-I25),11|B (I24-I28),23", {"add_over": ["Cause"]}),
    "Is it a total": ("Area,Deaths|A,100|B,200|C,300",),
    "add up to": ("Race,Deaths|White,710|Black,230|Hispanic,110|All races,940",),
    "all added up": ("Setting,Deaths|Home,11|Hospital,23",),
    "given twice": ("Area,Deaths|A,11|A,11",),
    "no column tells": ("Area,Deaths|A,11|A,23",),
    "had no row": (GRID,),
    "What does that mean": ("Area,Percent|A,0.5", SHARES),
    "No proportion is over 1": ("Area,Share|A,0.5|B,1.2", SHARES),
}


@pytest.mark.parametrize("words", QUESTIONS)
def test_every_option_settles_its_question(words, tidied, answered):
    lines, *given = QUESTIONS[words]
    keywords = dict(*given)
    question = tidied(lines, **keywords).questions[0]
    assert words in question.text
    assert question.values or question.actions
    for option in (*question.values, *question.actions):
        settled = answered(keywords, option)
        result = tidied(lines, **settled)
        if result.questions:
            # One answer may lead to another question, but never back to its own.
            following = result.questions[0]
            assert following.text != question.text, option
            result = tidied(lines, **answered(settled, (*following.actions, *following.values)[0]))
        assert result.frame is not None, option


def test_a_code_beside_its_name_needs_no_question(tidied):
    result = tidied("Setting,Setting code,Deaths|Home,1,11|Hospital,2,23", add_over=["Setting"])
    assert result.frame["count"].tolist() == [34]


def test_a_total_is_left_out_and_said_to_be_unless_it_is_alone(tidied):
    result = tidied("Area,Sex,Deaths|A,Male,11|A,Female,23|A,Persons,34|B,Persons,9")
    assert (result.frame["count"].tolist(), result.left_out) == ([11, 23, 9], 34)
    assert "Left out 1 row of totals ('Persons')." in result.notes


def test_a_total_is_not_used_once_a_part_is_dropped(tidied):
    lines = "Age,Deaths|0-14,11|15-64,23|65+,71|All ages,105"
    assert tidied(lines, split_by=["area"]).frame["count"].tolist() == [105]
    assert tidied(lines, split_by=["area"], drop={"Age": ["0-14"]}).questions


def test_a_rate_is_never_a_count(tidied):
    assert "is a rate" in tidied("Area,Deaths per 100000|A,11").questions[0].text


def test_a_population_counts_once_for_causes_and_again_for_each_year(tidied):
    lines = "Cause,Year,Deaths,Population|A,2018,1,100|B,2018,2,100|A,2019,4,110|B,2019,8,110"
    assert tidied(lines, add_over=["Cause", "Year"]).frame.to_numpy().tolist() == [[15, 210]]


def test_a_suppressed_count_keeps_its_row_and_its_people(tidied):
    result = tidied("Sex,Deaths,Population|Male,*,100|Female,23,110", add_over=["Sex"])
    assert (result.frame.fillna(-1).to_numpy().tolist(), result.known.tolist()) == ([[-1, 210]], [23])


def test_a_script_can_take_a_grid_with_gaps_as_it_is(tidied):
    result = tidied(GRID, add_over=["Area", "Year"])
    assert (result.frame["count"].tolist(), len(result.cautions)) == ([119], 1)


def test_headings_can_be_data(tidied):
    people = tidied("Area,AGE3539_MALE,AGE4044_MALE,AGE3539_FEM,AGE4044_FEM|A,1,2,4,8", "population").frame
    assert people.iloc[2].tolist() == ["A", "Female", "35-39", 4]


def test_even_numbers_start_bands_and_the_finest_cover_is_taken(tidied):
    assert tidied("Age,Deaths|0,1|5,2|10,4").frame["age"].tolist() == ["0-4", "5-9", "10+"]
    assert tidied("Age,Deaths|0-9,3|0-4,1|5-9,2|10+,4|10-14,1").frame["age"].tolist() == ["0-4", "5-9", "10+"]


def test_of_nested_causes_the_widest_is_added(tidied):
    lines = "Cause,Deaths|Heart (I20-I25),50|Infarction (I219),30|Stroke (I60-I69),9"
    assert tidied(lines, add_over=["Cause"]).frame["count"].tolist() == [59]
