"""How a table is laid out must not change the answer."""

import pickle

import pandas as pd
import pytest

from core import InputError, par

DESIGNS = {
    "cross-sectional": {},
    "case-control": {"design": "case-control"},
    "strata only": {"strata": "stratum"},
    "survey": {"weights": "weight", "strata": "stratum", "cluster": "psu"},
}

LAYOUTS = {
    "row order": lambda data: data.sample(frac=1, random_state=1),
    "repeated index": lambda data: data.set_axis([0] * len(data)),
    "index named like a column": lambda data: data.set_index("sex", drop=False),
    "age in seconds": lambda data: data.assign(age=data["age"] * 31_557_600.0),
    "age in millennia": lambda data: data.assign(age=data["age"] / 1000),
    "year of birth": lambda data: data.assign(age=2020 - data["age"]),
    "weights as shares": lambda data: data.assign(weight=data["weight"] / data["weight"].sum()),
    "other labels": lambda data: data.replace({"current": "z", "former": "a", "female": "woman", "north": "up"}),
    "sex as 1 and 2": lambda data: data.assign(sex=1 + (data["sex"] == "female")),
    "outcome as true and false": lambda data: data.astype({"ill": bool}),
    "outcome as yes and no": lambda data: data.assign(ill=data["ill"].map({1: " YES", 0: "n"})),
    "outcome as categories": lambda data: data.assign(ill=data["ill"].map({1: "True", 0: "no"}).astype("category")),
    "reference in capitals": lambda data: data.replace({"never": "NEVER "}),
    "small number types": lambda data: data.astype({"age": "uint8", "ill": "float32", "psu": "int8"}),
    "clusters numbered throughout": lambda data: data.assign(psu=data["stratum"] + data["psu"].astype(str)),
    "an unused category": lambda data: data.astype(
        {"smoking": pd.CategoricalDtype(["pipe", "former", "never", "current"])}
    ),
    "nullable types": lambda data: data.convert_dtypes(),
    "numbers held as objects": lambda data: data.astype(object),
}


def answer(result):
    numbers = [number for each in result.fraction_by_method.values() for number in (each.value, each.se)]
    return [*numbers, result.people, result.cases, result.minus_two_log_likelihood, result.lack_of_fit.p_value]


@pytest.mark.parametrize("design", ["cross-sectional", "survey"])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_layout(layout, design, people, smoking):
    expected = answer(smoking(people, **DESIGNS[design]))
    assert answer(smoking(LAYOUTS[layout](people), **DESIGNS[design])) == pytest.approx(expected)


@pytest.mark.parametrize("design", DESIGNS)
def test_counts_are_the_same_as_individual_rows(design, people, smoking, rng):
    people["n"] = rng.integers(0, 4, len(people))
    expected = answer(smoking(people.loc[people.index.repeat(people["n"])], **DESIGNS[design]))
    assert answer(smoking(people, count="n", **DESIGNS[design])) == pytest.approx(expected)


@pytest.mark.parametrize("design", ["cross-sectional", "case-control"])
def test_splitting_an_exposed_level_in_proportion(design, nhanes, bmi):
    whole = nhanes.astype({"bmi": str})
    heaviest = whole["bmi"] == "27+"
    split = pd.concat([whole.assign(women=whole["women"] * (3 - heaviest)), whole[heaviest].assign(bmi="30+")])
    before, after = (
        par.estimate(table, **bmi, covariates=["race"], design=design).fraction
        for table in (whole.assign(women=3 * whole["women"]), split)
    )
    assert (after.value, after.se) == pytest.approx((before.value, before.se))


def test_a_trend_is_a_numeric_exposure_on_any_scale(people, smoking):
    scores = {"never": 0, "former": 1, "current": 3}
    rescaled = people.assign(smoking=10 - 2.5 * people["smoking"].map(scores))
    assert answer(smoking(rescaled, reference=10)) == pytest.approx(answer(smoking(people, scores=scores)))


@pytest.mark.parametrize(("exposed", "reference"), [(1, 0), (True, False), (1, 2), ("yes", "no")])
def test_any_coding_of_a_binary_exposure(exposed, reference, people, smoking):
    ever = people["smoking"] != "never"
    expected = answer(smoking(people.replace({"former": "current"})))
    recoded = people.assign(smoking=ever.map({True: exposed, False: reference}))
    assert answer(smoking(recoded, reference=reference)) == pytest.approx(expected)


def test_a_covariates_reference_matters_only_to_the_overall_fraction(people, smoking):
    plain = smoking(people, interactions=["age"])
    moved = smoking(people, interactions=["age"], covariate_references={"sex": "male", "age": 50})
    assert answer(moved) == pytest.approx(answer(plain))
    assert (plain.overall, plain.overall_by_method) == (None, {})


def test_a_lone_name_is_one_column(people, smoking):
    expected = answer(smoking(people, covariates=["sex"], interactions=["sex"]))
    assert answer(smoking(people, covariates="sex", interactions="sex")) == expected


def test_the_callers_table_is_left_as_it_was(people, smoking, survey):
    before = people.copy()
    smoking(people, **survey)
    pd.testing.assert_frame_equal(people, before)


@pytest.mark.parametrize("levels", [(0, 1), (0.0, 1.0), (False, True), ("No", "Yes"), ("N", "Y"), ("0", "1")])
def test_any_spelling_of_no_finds_the_reference(levels, people, smoking):
    ever = people["smoking"] != "never"
    expected = smoking(people.assign(smoking=ever), reference=False).fraction.value
    table = people.assign(smoking=[levels[each] for each in ever])
    for spelling in (0, False, "no", " NO", "false", "0"):
        assert smoking(table, reference=spelling).fraction.value == pytest.approx(expected)


@pytest.mark.parametrize(
    ("levels", "reference"), [(["F", "M", "M"], 0), (["No", "no", "yes"], "NO"), ([1, 2, 2], "yes")], ids=str
)
def test_a_doubtful_spelling_is_not_guessed(levels, reference, people, smoking):
    with pytest.raises(InputError, match="reference"):
        smoking(people.assign(smoking=levels * 50), reference=reference)


def further_answers(result, figures):
    joint, moved = result.with_factors({"sex": "female"}), result.move(source="current", to="former", share=0.4)
    groups = [each.fraction for each in result.by_subgroup("sex").values()]
    levels = [result.by_level()[level] for level in ("former", "current")]
    return figures(result.attributable_cases, moved.fraction, moved.cases, *levels, *joint.average.values(), *groups)


def test_further_answers_ignore_order_units_labels_and_counting(sampled, people, smoking, figures, rng):
    people["n"] = rng.integers(0, 4, len(people))
    rows = people.loc[people.index.repeat(people["n"])].sample(frac=1, random_state=2)
    rows = rows.assign(age=2020 - 12 * rows["age"]).replace({"male": "Man", "female": "FEMALE", "north": "up"})
    expected = further_answers(smoking(people, count="n", **sampled), figures)
    assert further_answers(smoking(rows, **sampled), figures) == pytest.approx(expected)


def test_a_shift_is_the_same_in_any_unit_and_direction(sampled, people, smoking, figures):
    model = {"exposure": "age", "covariates": ["smoking"], **sampled}
    years = smoking(people, reference=50, only="above", **model)
    months_left = smoking(people.assign(age=12 * (100 - people["age"])), reference=600, only="below", **model)
    expected = figures(years.fraction, years.shift(by=-5, limit=40).cases)
    assert figures(months_left.fraction, months_left.shift(by=60, limit=720).cases) == pytest.approx(expected)


def test_cases_are_on_the_weights_own_scale(people, smoking, survey, figures):
    before, after = (smoking(people.assign(weight=people["weight"] / unit), **survey) for unit in (1, 1000))
    assert after.total_cases * 1000 == pytest.approx(before.total_cases)
    assert [1000 * each for each in figures(after.attributable_cases)] == pytest.approx(
        figures(before.attributable_cases)
    )


def test_a_result_survives_pickling_and_later_edits_to_the_table(people, smoking, survey, figures):
    result = smoking(people, **survey)
    expected = further_answers(smoking(people.copy(), **survey), figures)
    people.loc[:80, ["sex", "age", "weight", "ill"]] = ["male", 40, 1.0, 0]
    assert further_answers(pickle.loads(pickle.dumps(result)), figures) == pytest.approx(expected)
