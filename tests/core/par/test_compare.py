"""Several models side by side."""

import pytest

from core import InputError, par


@pytest.fixture
def compare(bmi, bmi_scores):
    full = {"covariates": ["race"], "covariate_references": {"race": "White"}, "scores": bmi_scores}
    return lambda table, **changes: par.compare_models(table, **bmi | full | changes)


def forms(comparison):
    return [(model.trend, model.adjusted, model.interaction) for model in comparison.models]


def test_each_model_is_the_one_that_its_flags_describe(compare, nhanes, bmi, bmi_scores):
    comparison = compare(nhanes, level=0.9)
    assert len(set(forms(comparison))) == 6
    assert {each.level for each in comparison.two_by_two.values()} == {0.9}
    for model in comparison.models:
        alone = par.estimate(
            nhanes,
            **bmi,
            scores=bmi_scores if model.trend else None,
            covariates=["race"] * model.adjusted,
            interactions=["race"] * model.interaction,
            covariate_references={"race": "White"} if model.adjusted else None,
            level=0.9,
        )
        assert (model.result.fraction, model.result.overall, model.problem) == (alone.fraction, alone.overall, None)


def test_without_scores_or_covariates_there_is_one_model(nhanes, bmi):
    assert forms(par.compare_models(nhanes, **bmi)) == [(False, False, False)]


def test_every_model_leaves_out_the_same_rows(compare, nhanes):
    nhanes.loc[1, "race"] = None
    comparison = compare(nhanes.drop(0))
    fitted = [model.result for model in comparison.models if model.result]
    assert {result.people for result in fitted} == {966 - 10 - 63}
    assert comparison.two_by_two["cross-sectional"].value == pytest.approx(fitted[0].fraction.value)
    assert comparison.notes == ("1 row was left out for having no value in 'race' (row 1).",)


def test_a_model_that_cannot_be_fitted_leaves_the_others_standing(compare, nhanes):
    nhanes.loc[nhanes.eval("race == 'Black' and bmi == '25-27' and high_dbp == 1"), "women"] = 0
    (failed,) = [model for model in compare(nhanes).models if model.result is None]
    assert (failed.trend, failed.interaction) == (False, True)
    assert failed.problem.startswith("Nobody is ill where 'bmi' is '25-27' and 'race' is 'Black'")


def test_a_two_by_two_problem_leaves_the_trends_standing(compare, nhanes):
    nhanes.loc[nhanes.eval("bmi == '<23' and high_dbp == 1"), "women"] = 0
    comparison = compare(nhanes)
    assert comparison.two_by_two == {}
    assert comparison.two_by_two_problem.startswith("Nobody in the unexposed group is ill")
    assert [model.trend for model in comparison.models if model.result] == [True] * 3


@pytest.mark.parametrize(
    ("changes", "message"), [({"level": 95}, "level must be from 0 to 1"), ({"count": "men"}, "no column 'men'")]
)
def test_a_mistake_that_spoils_every_model_is_raised(changes, message, compare, nhanes):
    with pytest.raises(InputError, match=message):
        compare(nhanes, **changes)


def test_the_collapsed_table_counts_everyone_once(compare, nhanes):
    table = compare(nhanes).table
    assert table[["ill", "well", "people"]].to_numpy().tolist() == [[58, 268, 326], [50, 590, 640], [108, 858, 966]]
    assert table["risk"].to_dict() == {"exposed": 58 / 326, "unexposed": 50 / 640, "everyone": 108 / 966}


@pytest.fixture
def compare_smoking():
    model = {"outcome": "ill", "exposure": "smoking", "reference": "never", "covariates": ["age", "sex"]}
    return lambda table, **changes: par.compare_models(table, **model | changes)


def test_crude_and_adjusted_share_their_rows_and_design(sampled, people, smoking, compare_smoking, figures):
    people["age"] = people["age"].mask((people["stratum"] == "west") & (people["psu"] == 2))
    chosen, shares = people.index >= 10, []
    comparison = compare_smoking(people, subset=chosen, interactions=["sex"], progress=shares.append, **sampled)

    crude, adjusted, interacting = (model.result for model in comparison.models)
    complete = chosen & people["age"].notna()
    expected = [
        smoking(people, subset=complete, covariates=[], **sampled),
        smoking(people, subset=chosen, **sampled),
        smoking(people, subset=chosen, interactions=["sex"], **sampled),
    ]
    for found, alone in zip((crude, adjusted, interacting), expected, strict=True):
        assert figures(found.fraction) == pytest.approx(figures(alone.fraction))
        assert (found.rows_used, found.rows_dropped) == (complete.sum(), expected[1].rows_dropped)
        assert found.notes[:1] == comparison.notes
    assert sum(each.people for each in crude.by_subgroup("sex").values()) == complete.sum()
    assert shares == pytest.approx([1 / 3, 2 / 3, 1])


def test_an_empty_list_leaves_out_the_interaction_models(compare, nhanes):
    assert [interaction for _, _, interaction in forms(compare(nhanes, interactions=[]))] == [False] * 4


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"weights": "weight"}, "would ignore the survey's weights"),
        ({"design": "case-control"}, "a case-control study chooses how many are ill"),
        ({"exposure": "weight", "reference": 300}, "'weight' is continuous"),
    ],
)
def test_where_a_plain_table_does_not_apply(changes, reason, people, compare_smoking):
    comparison = compare_smoking(people, **changes)
    assert (comparison.two_by_two, reason in comparison.two_by_two_problem) == ({}, True)
    assert comparison.table.loc["everyone", "people"] == 150
    assert all(model.result for model in comparison.models)


def test_the_table_finds_the_reference_as_the_models_do(people, compare_smoking):
    comparison = compare_smoking(people, reference="Never")
    assert comparison.two_by_two["robust"].value == pytest.approx(comparison.models[0].result.fraction.value)


def test_each_factors_reference_is_the_first_level_that_anyone_analysed_has(nhanes, bmi):
    with_empty_level = nhanes.assign(
        race=nhanes["race"].astype("category").cat.set_categories(["Asian", "White", "Black"])
    )
    assert par.estimate(with_empty_level, **bmi, covariates=["race"]).references == {"bmi": "<23", "race": "White"}
