"""Areas ranked against the national figure."""

import pandas as pd
import pytest

from core import InputError, areas, datasets

VALUES = pd.Series({"Q4": 3.0, "Q3": 1.0, "Q2": 5.0, "Q1": 3.0}, name="prevalence")


@pytest.mark.parametrize("values", [VALUES, VALUES[::-1]], ids=["as given", "reversed"])
def test_tied_areas_share_the_higher_rank_and_follow_their_codes(values):
    table = areas.against_national(values, national=2)
    assert table.index.tolist() == ["Q2", "Q1", "Q4", "Q3"]
    assert table.to_dict("list") == {
        "value": [5, 3, 3, 1],
        "ratio": [2.5, 1.5, 1.5, 0.5],
        "rank": [1, 2, 2, 4],
        "tied": [False, True, True, False],
    }


def test_south_yorkshire_is_highest_at_one_and_a_half_times_england():
    values = datasets.chd_by_health_authority().frame["prevalence_all_ages"]
    table = areas.against_national(values, national=datasets.chd_in_england().frame["prevalence_all_ages"].item())
    assert table.index[0] == "Q23"
    assert table.loc["Q23", "ratio"] == pytest.approx(1.5)


@pytest.mark.parametrize("national", [0, -2])
def test_the_national_figure_must_be_positive(national):
    with pytest.raises(InputError, match=f"national must be above 0, but is {national}"):
        areas.against_national(VALUES, national=national)


def test_a_missing_value_is_not_ranked():
    with pytest.raises(InputError, match="Column 'prevalence' has no value in row 2"):
        areas.against_national(VALUES.where(VALUES > 1), national=2)
