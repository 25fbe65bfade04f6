"""A fit with no finite answer is refused by name, and one that is merely awkward is not."""

import pandas as pd
import pytest

from core import InputError, datasets, par


@pytest.mark.parametrize(
    ("rows", "ill", "options", "cause"),
    [
        ("smoking == 'former'", 0, {}, "Nobody is ill where 'smoking' is 'former'"),
        ("smoking == 'never'", 0, {}, "Nobody is ill where 'smoking' is 'never'"),
        ("sex == 'male'", 1, {}, "Everyone is ill where 'sex' is 'male'"),
        (
            "smoking == 'current' and sex == 'female'",
            0,
            {"interactions": ["sex"]},
            "Nobody is ill where 'smoking' is 'current' and 'sex' is 'female'",
        ),
    ],
)
def test_separation_names_the_group(rows, ill, options, cause, people, smoking):
    people.loc[people.eval(rows), "ill"] = ill
    with pytest.raises(InputError, match=rf"^{cause}, .*\(separation\)\. Group sparse levels"):
        smoking(people, **options)


@pytest.mark.parametrize("sign", [1, -1])
def test_separation_by_one_number_blames_it_alone(sign, people, smoking):
    people["age"] += sign * 100 * people["ill"]
    with pytest.raises(InputError, match="told apart perfectly by 'age', so"):
        smoking(people)


def test_separation_by_two_numbers_together_names_both(people, smoking):
    people["ill"] = people["age"] * 10 > people["weight"]
    with pytest.raises(InputError, match=r"told apart perfectly by .*'age', 'weight'"):
        smoking(people, covariates=["age", "weight"])


def test_separation_is_found_in_a_table_too_long_to_search_at_once(rng, smoking):
    table = pd.DataFrame(rng.normal(size=(9000, 3)), columns=["smoking", "age", "sex"])
    with pytest.raises(InputError, match="told apart perfectly by 'age', 'sex', so"):
        smoking(table.assign(ill=table["age"] > table["sex"]), reference=0)


def test_separation_that_spares_one_value_of_a_number(people, smoking):
    people.loc[people["age"] > 50, "ill"] = 1
    with pytest.raises(InputError, match="told apart perfectly by 'age', so"):
        smoking(people.assign(age=people["age"].clip(lower=50)))


@pytest.mark.parametrize(
    "copy", [lambda data: 2020 - data["age"], lambda data: data["smoking"] != "never"], ids=["age", "exposure"]
)
def test_collinearity_names_the_redundant_term(copy, people, smoking):
    with pytest.raises(InputError, match=r"term 'copy' cannot be estimated.*\(collinearity\)\. Leave it out"):
        smoking(people.assign(copy=copy), covariates=["age", "copy"])


def test_an_interaction_that_nobody_has_is_named(people, smoking):
    table = people.query("not (smoking == 'former' and sex == 'male')")
    with pytest.raises(InputError, match="term 'smoking: former × sex: male' cannot be estimated"):
        smoking(table, interactions=["sex"])


@pytest.mark.parametrize("counts", [(30, 10**8, 20, 2 * 10**8), (3, 10**9, 1, 4 * 10**9), (10**7, 1, 10**6, 10**6)])
def test_extreme_risks_are_not_taken_for_separation(counts, smoking):
    table = pd.DataFrame({"smoking": ["ever", "ever", "never", "never"], "ill": [1, 0, 1, 0], "n": counts})
    cells = dict(zip(["exposed_ill", "exposed_well", "unexposed_ill", "unexposed_well"], counts, strict=True))
    found, expected = smoking(table, covariates=[], count="n").fraction, par.two_by_two(**cells)
    assert (found.value, found.se) == pytest.approx((expected.value, expected.se))


@pytest.fixture
def wcgs_fraction():
    def run(**columns):
        table = datasets.wcgs().frame.assign(**columns)
        return par.estimate(table, outcome="chd", exposure="smoker", reference=0, covariates=[*columns]).fraction.value

    return run


def test_one_wild_value_does_not_stop_convergence(wcgs_fraction):
    # The model fits a case aged 1,000 perfectly, so making him older still can change nothing.
    def aged(years):
        return lambda data: data["age"].mask(data.index == data["chd"].idxmax(), years)

    assert wcgs_fraction(age=aged(10**7)) == pytest.approx(wcgs_fraction(age=aged(1000)))


def test_powers_of_a_calendar_year_converge(wcgs_fraction):
    def cubic(origin):
        return {f"power {n}": lambda data, n=n: (origin - data["age"]) ** n for n in (1, 2, 3)}

    assert wcgs_fraction(**cubic(1960)) == pytest.approx(wcgs_fraction(**cubic(45)))


def test_a_negative_model_based_variance_is_withheld_and_the_robust_one_stands(smoking):
    # Risk leaps and falls again, which no trend can follow.
    table = pd.DataFrame({"smoking": [0, 0, 1, 2], "ill": [1, 0, 1, 0], "n": [2, 300, 5, 2]})
    model = {"reference": 0, "covariates": [], "count": "n"}
    with pytest.raises(InputError, match=r"fits too badly for a cross-sectional standard error\. Use robust errors"):
        smoking(table, **model)
    assert list(smoking(table, **model, robust=True).fraction_by_method) == ["prospective", "robust"]
