"""What a tidy table says of itself where it may mislead."""

import pandas as pd

from core import prepare


def test_a_floor_on_the_counts_shows_that_small_ones_were_left_out():
    rows = [(f"E060000{area:02}", "Lung cancer", 10 + area % 9) for area in range(1, 41)]
    table = pd.DataFrame([*rows, ("E06000001", "Stroke", 31)], columns=["code", "cause", "deaths"])
    assert "No count is under 10" in prepare.tidy(table, kind="outcomes", add_over=["cause"]).cautions[0]
    assert prepare.tidy(table[:-1], kind="outcomes").cautions == ()


def test_causes_that_fall_short_of_all_causes_are_said_to():
    table = pd.DataFrame({"cause": ["All causes", "Stroke", "Asthma"], "deaths": [1000, 510, 230]})
    assert "hold only 74% of the file's own 'All causes'" in prepare.tidy(table, kind="outcomes").cautions[0]


def test_a_column_that_is_not_plainly_the_count_is_named():
    table = pd.DataFrame({"sex": ["Male", "Female"], "chd_register": [51, 32]})
    assert prepare.tidy(table, kind="outcomes").summary == "Cases ('chd_register') by sex."


def test_a_percentage_of_all_deaths_is_not_taken_for_a_share_exposed():
    table = pd.DataFrame({"state": ["Ohio", "Utah"], "Crude Rate": [20.5, 12.1], "% of Total Deaths": [4.2, 0.8]})
    assert prepare.tidy(table, kind="shares").frame is None


def test_a_sum_of_two_among_a_few_areas_is_asked_about():
    table = pd.DataFrame({"area": ["North", "Ash", "Elm", "Oak"], "deaths": [30, 10, 20, 47]})
    assert "'North' in 'area' equals the sum" in prepare.tidy(table, kind="outcomes").questions[0].text


def test_counties_that_share_a_name_go_by_their_codes():
    table = pd.DataFrame({"FIPStxt": ["10001", "44003"], "Area_name": "Kent County", "percent": [12.5, 8.1]})
    assert prepare.tidy(table, kind="indicator").frame["area"].tolist() == ["10001", "44003"]
