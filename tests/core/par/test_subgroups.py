"""A refit within each value of a column."""

import pandas as pd
import pytest

from core import InputError


def test_a_subgroup_is_a_subset_without_its_column(sampled, people, smoking, figures):
    chosen, shares = people.index >= 5, []
    result = smoking(people, subset=chosen, interactions=["sex"], covariate_references={"sex": "male"}, **sampled)
    for sex, found in result.by_subgroup("sex", progress=shares.append).items():
        alone = smoking(people, subset=chosen & (people["sex"] == sex), covariates=["age"], **sampled)
        assert figures(found.fraction) == pytest.approx(figures(alone.fraction))
        assert (found.people, found.cases, found.problem, found.notes) == (alone.people, alone.cases, None, alone.notes)
    assert shares == [0.5, 1]


@pytest.mark.parametrize(
    ("values", "order"),
    [
        ([10, 2, 1] * 50, [1, 2, 10]),
        (["b", None, "a"] * 50, ["a", "b", None]),
        (["10-14", "5-9", "15+"] * 50, ["5-9", "10-14", "15+"]),
        (pd.Categorical(["high", "low"] * 75, ["none", "low", "high"]), ["low", "high"]),
        ([None] * 150, [None]),
    ],
)
def test_levels_come_in_their_natural_order(values, order, people, smoking):
    groups = smoking(people.assign(group=values)).by_subgroup("group")
    assert list(groups) == order
    assert sum(each.people for each in groups.values()) == 150


def test_people_with_no_value_in_a_covariate_are_still_reported(people, smoking):
    people.loc[:59, "sex"] = None
    unknown = smoking(people).by_subgroup("sex")[None]
    assert unknown.people == 60
    assert unknown.fraction.value == pytest.approx(smoking(people[:60], covariates=["age"]).fraction.value)


def test_a_subgroup_that_cannot_be_fitted_leaves_the_others_standing(people, smoking):
    people.loc[people["stratum"] == "west", "ill"] = 0
    north, _, west = smoking(people).by_subgroup("stratum").values()
    assert (north.problem, west.fraction, west.cases) == (None, None, 0)
    assert west.problem.startswith("Nobody is ill")


def test_a_covariate_that_does_not_vary_in_a_subgroup_is_left_out(people, smoking):
    result = smoking(people.assign(man=people["sex"] == "male"))
    men = result.by_subgroup("man")[True]
    assert men.fraction == result.by_subgroup("sex")["male"].fraction
    assert men.notes[0].startswith("'sex' is the same for everyone in this subgroup")


@pytest.mark.parametrize(
    ("column", "message"),
    [
        ("smoking", "'smoking' is the exposure"),
        ("ill", "'ill' is the outcome"),
        ("weight", "150 values and the limit is 30 subgroups"),
        ("town", "no column 'town'"),
    ],
)
def test_refusals(column, message, people, smoking):
    with pytest.raises(InputError, match=message):
        smoking(people).by_subgroup(column)
