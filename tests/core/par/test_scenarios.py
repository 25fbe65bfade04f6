"""Levels, moves, shifts and several factors: what must add up, and what is refused."""

import pytest

from core import InputError

SCORES = {"never": 0, "former": 1, "current": 3}


@pytest.fixture
def ageing(people, smoking):
    return lambda **changes: smoking(people, **{"exposure": "age", "reference": 50, "covariates": ["sex"]} | changes)


@pytest.mark.parametrize("form", [{}, {"scores": SCORES}, {"scores": SCORES, "reference": "former", "only": "above"}])
def test_levels_add_up_to_the_fraction(form, sampled, people, smoking):
    result = smoking(people, interactions=["sex"], **form, **sampled)
    levels = result.by_level()
    assert set(levels) == set(SCORES) - {form.get("reference", "never")}
    assert sum(each.value for each in levels.values()) == pytest.approx(result.fraction.value)


def test_with_two_values_every_route_gives_the_fraction(sampled, people, smoking, figures):
    result = smoking(people.assign(smoking=(people["smoking"] != "never") * 1), reference=0, **sampled)
    assert list(result.by_level()) == [1]
    for scenario in (result.move(source="yes", to="no"), result.shift(by=-5, limit=0)):
        expected = figures(result.by_level()[1], result.attributable_cases)
        assert figures(scenario.fraction, scenario.cases) == pytest.approx(expected)


def test_half_the_move_has_half_the_effect_and_limits(people, smoking, figures):
    whole, half = (smoking(people).move(source="current", to="never", share=share) for share in (1, 0.5))
    assert [2 * each for each in figures(half.fraction, half.cases)] == figures(whole.fraction, whole.cases)


def test_changing_nothing_avoids_exactly_nothing(sampled, people, smoking, ageing, figures):
    result, by_age = smoking(people, **sampled), ageing(**sampled)
    for scenario in (
        result.move(source="former", to="former"),
        result.move(source="former", to="never", share=0),
        by_age.shift(by=0),
        by_age.shift(by=-5, limit=90),
    ):
        assert figures(scenario.fraction, scenario.cases) == [0] * 8


def test_a_shift_reports_extrapolation_and_an_idle_limit(people, ageing):
    result, young = ageing(), (people["age"] < 40).sum()
    assert result.shift(by=-5, limit=35).notes == ()
    (note,) = result.shift(by=-5).notes
    assert f"takes {young} of the 150 people outside the range of 'age' in the data (35 to 74)" in note
    assert "nobody is moved" in result.shift(by=5, limit=20).notes[0]


def test_a_side_with_nobody_on_it_is_reported(ageing):
    result = ageing(reference=90, only="above")
    assert result.fraction.value == 0
    assert result.notes == ("Nobody is on the chosen side of the reference for 'age', so nobody is moved.",)


def test_eight_average_shares_add_up_to_the_joint_fraction(sampled, people, smoking, rng, figures):
    references = {"sex": "male", "age": 20} | {f"x{number}": 0 for number in range(5)}
    table = people.assign(**{name: rng.integers(2, size=150) for name in list(references)[2:]})
    result = smoking(table, covariates=list(references), covariate_references=references, **sampled)
    joint = result.with_factors(references)
    assert sum(each.value for each in joint.average.values()) == pytest.approx(joint.joint.value)
    assert figures(joint.alone["smoking"], joint.joint) == pytest.approx(figures(result.fraction, result.overall))
    assert joint.notes == ("The reference for 'age' lies outside the data: the model extrapolates.",)
    with pytest.raises(InputError, match=r"At most 8 factors .* there are 9"):
        smoking(table.assign(x=table["psu"]), covariates=[*references, "x"]).with_factors(references | {"x": 1})


@pytest.mark.parametrize(
    ("ask", "message"),
    [
        (lambda result: result.move(source="pipe", to="never"), "source must be a level of 'smoking', but is 'pipe'"),
        (lambda result: result.move(source="former", to=None), "to must be a level of 'smoking'"),
        (lambda result: result.move(source="former", to="never", share=50), "share must be from 0 to 1"),
        (lambda result: result.shift(by=1), "'smoking' is fitted by its levels, so it cannot be shifted"),
        (lambda result: result.with_factors({"psu": 1}), "references names 'psu', which must also be among"),
        (lambda result: result.with_factors({"sex": "other"}), "'sex' is at the reference level 'other'"),
        (lambda result: result.with_factors({"age": None}), "reference for 'age' must be a number"),
        (lambda result: result.with_factors({"age": 40}, only={"sex": "above"}), "only names 'sex'"),
        (lambda result: result.with_factors({"sex": "male"}, only={"sex": "above"}), "'sex' holds categories"),
    ],
)
def test_refusals_for_a_factor(ask, message, people, smoking):
    with pytest.raises(InputError, match=message):
        ask(smoking(people))


@pytest.mark.parametrize(
    ("ask", "message"),
    [
        (lambda result: result.by_level(), "'age' is continuous, so it has no levels"),
        (lambda result: result.move(source=60, to=50), "'age' is continuous.*Shift it instead"),
        (lambda result: result.shift(by="5"), "by must be a number"),
        (lambda result: result.shift(by=-1e9), "shifted value of 'age' is too far from the data"),
    ],
)
def test_refusals_for_a_number(ask, message, ageing):
    with pytest.raises(InputError, match=message):
        ask(ageing())
