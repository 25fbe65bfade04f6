"""Choosing rows, and accounting for every row left out."""

import math

import pandas as pd
import pytest

from core import InputError


def test_a_subset_is_those_rows_but_keeps_a_surveys_clusters(sampled, people, smoking, figures):
    chosen = people["psu"] != 2
    found = smoking(people, subset=chosen, **sampled).fraction
    as_missing = smoking(people.assign(ill=people["ill"].where(chosen)), **sampled).fraction
    cut = smoking(people[chosen], **sampled).fraction
    assert figures(found) == pytest.approx(figures(as_missing))
    assert found.value == pytest.approx(cut.value)
    assert math.isclose(found.se, cut.se) is ("cluster" not in sampled)


def test_a_subset_goes_by_position_and_a_missing_flag_is_false(people, smoking):
    flags = pd.Series([None] * 10 + [True] * 140, index=range(150, 0, -1), dtype="boolean")
    assert smoking(people, subset=flags).fraction == smoking(people[10:]).fraction


@pytest.mark.parametrize(
    ("column", "value"),
    [("ill", 9), ("ill", "?"), ("age", math.inf), ("age", "n/a"), ("smoking", "pipe"), ("n", -1.5), ("weight", "x")],
)
def test_bad_values_outside_the_subset_do_not_matter(column, value, people, smoking, survey):
    options = {"subset": people.index >= 5, "count": "n", **survey}
    spoilt = people.assign(n=1).astype({column: object})
    spoilt.loc[[1, 3], column] = value
    found, expected = smoking(spoilt, **options), smoking(people.assign(n=1), **options)
    assert (found.fraction, found.notes) == (expected.fraction, ())


def test_messages_count_rows_in_the_whole_table(people, smoking):
    people["age"] = people["age"].mask(people.index.isin([2, 40]))
    chosen = people.index >= 20
    assert smoking(people, subset=chosen).notes == ("1 row was left out for having no value in 'age' (row 41).",)
    people.loc[[3, 50], "age"] = math.inf
    with pytest.raises(InputError, match=r"'age' has inf in row 51\."):
        smoking(people, subset=chosen)


def test_each_row_is_counted_once_under_its_first_reason(people, smoking, survey):
    row = people.index
    table = people.assign(
        ill=people["ill"].mask(row < 3),
        age=people["age"].mask(row < 6),
        weight=people["weight"].mask(row < 15, 0).mask(row < 10),
        n=(row >= 21) * 2,
    )
    result = smoking(table, subset=row > 0, count="n", **survey)
    assert list(result.rows_dropped.items()) == [
        ("Outside the chosen rows", 1),
        ("No value in 'ill'", 2),
        ("No value in 'age'", 3),
        ("No value in 'weight'", 4),
        ("A weight of 0", 5),
        ("A count of 0", 6),
    ]
    assert (result.rows_used, result.people) == (129, 258)


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("ill == 0", "Nobody is ill in column 'ill'"),
        ("smoking != 'never'", "Nobody in column 'smoking' is at the reference level 'never'"),
        ("smoking != 'former' or ill == 0", r"Nobody is ill where 'smoking' is 'former'.*\(separation\)"),
        ("(smoking == 'never') == (sex == 'male')", r"'sex: male' cannot be estimated.*\(collinearity\)"),
        ("sex == 'male'", "'sex' is 'male' for everyone"),
        ("stratum == 'west' and psu == 1", "single cluster of column 'psu'"),
    ],
)
def test_a_subset_that_cannot_be_fitted_names_the_cause(rows, message, people, smoking, survey):
    with pytest.raises(InputError, match=message):
        smoking(people, subset=people.eval(rows), **survey)


def test_only_the_design_can_leave_a_stratum_with_one_cluster(people, smoking, survey):
    south = people["stratum"] == "south"
    chosen = ~south | (people["psu"] == 1)
    assert not any("one cluster" in note for note in smoking(people, subset=chosen, **survey).notes)
    people.loc[south, "psu"] = 1
    assert "only one cluster in stratum 'south'" in smoking(people, subset=chosen, **survey).notes[0]
