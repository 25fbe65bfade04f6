"""The shared checks on arguments and columns, seen through functions that use them."""

import math
import re

import numpy as np
import pandas as pd
import pytest

from core import InputError, af, areas, par

CELLS = {"exposed_ill": 20, "exposed_well": 80, "unexposed_ill": 10, "unexposed_well": 90}


@pytest.mark.parametrize(
    ("value", "shown"), [("20", "'20'"), (None, "None"), (True, "True"), (math.nan, "nan"), (math.inf, "inf")]
)
def test_what_is_not_a_number_is_shown_back(value, shown):
    with pytest.raises(InputError, match=f"^exposed_ill must be a number, but is {shown}"):
        par.two_by_two(**CELLS | {"exposed_ill": value})


@pytest.mark.parametrize("kind", [np.int8, np.int64, np.float32])
def test_numpy_scalars_are_numbers(kind):
    assert par.two_by_two(**{name: kind(cell) for name, cell in CELLS.items()}) == par.two_by_two(**CELLS)


def test_a_percentage_is_refused_with_the_remedy():
    message = "prevalence must be from 0 to 1, but is 25. Give it as a proportion: 25% is 0.25."
    with pytest.raises(InputError, match=re.escape(message)):
        af.levin(prevalence=25, relative_risk=2)


@pytest.mark.parametrize("level", [0, 1, 95, -0.5])
def test_a_confidence_level_lies_strictly_between_0_and_1(level):
    with pytest.raises(InputError, match=f"^level must .* but is {level}"):
        par.two_by_two(**CELLS, level=level)


def test_options_ignore_case_and_outer_spaces():
    assert par.two_by_two(**CELLS, design=" Prospective ").method == "prospective"


def test_a_long_list_of_bad_rows_is_cut_short_and_counted_from_one():
    values = pd.Series([1, *"abcdefg"], index=range(100, 108), name="smr")
    message = "Column 'smr' has 'a', 'b', 'c' and 4 more in rows 2, 3, 4, 5, 6 and 2 more. Enter a number there."
    with pytest.raises(InputError, match=re.escape(message)):
        areas.against_national(values, national=100)


def test_numbers_held_as_text_are_read():
    assert areas.against_national(pd.Series(["9", "10.5"]), national=1)["value"].tolist() == [10.5, 9]
