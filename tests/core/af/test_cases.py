"""Rosen's A, B and C, and the cases that a lower prevalence avoids."""

import pytest

from core import InputError, af, datasets

FIGURE_2 = {"population": 400, "prevalence": 0.25, "risk_unexposed": 0.05, "risk_exposed": 0.10}

# A, B and C per million men, and the fraction in per cent.
TABLE_1 = {
    ("Lung cancer", "Cameroon"): "214 17 153 55.7",
    ("Lung cancer", "Canada"): "410 32 138 70.7",
    ("Lung cancer", "Japan"): "957 75 95 84.9",
    ("Lung cancer", "Greece"): "1374 108 62 89.0",
    ("Heart disease", "Cameroon"): "384 613 5577 5.8",
    ("Heart disease", "Canada"): "737 1176 5014 10.6",
    ("Heart disease", "Japan"): "1719 2742 3448 21.7",
    ("Heart disease", "Greece"): "2468 3937 2253 28.5",
}


def test_rosens_figure_2():
    split = af.split_cases(**FIGURE_2)
    assert (split.excess, split.background, split.unexposed, split.fraction) == pytest.approx((5, 5, 15, 0.20))
    assert (split.exposed, split.without_exposure, split.total) == pytest.approx((10, 20, 25))


@pytest.mark.parametrize(("disease", "country"), TABLE_1)
def test_rosens_table_1(disease, country, printed):
    inputs = datasets.rosen_smoking().frame.set_index(["disease", "country"]).loc[disease, country]
    split = af.split_cases(population=1_000_000, **inputs)
    found = [split.excess, split.background, split.unexposed, 100 * split.fraction]
    assert found == [printed(digits) for digits in TABLE_1[disease, country].split()]


def test_counting_cases_agrees_with_the_formulas_in_any_population(rng):
    for prevalence, target, unexposed, exposed in rng.uniform(0.01, 1, (100, 4)):
        figures = {"population": 10 ** rng.uniform(0, 9), "risk_unexposed": unexposed, "risk_exposed": exposed}
        summary = {"prevalence": prevalence, "relative_risk": exposed / unexposed}
        split = af.split_cases(prevalence=prevalence, **figures)
        avoided = af.cases_avoided(prevalence=prevalence, target=target, **figures)
        assert split.fraction == pytest.approx(af.levin(**summary))
        assert avoided / split.total == pytest.approx(af.impact_fraction(target=target, **summary))
        assert -split.excess / split.without_exposure == pytest.approx(af.prevented_fraction(**summary))


def test_a_protective_exposure_has_a_negative_excess():
    split = af.split_cases(**FIGURE_2 | {"risk_exposed": 0.01})
    assert (split.excess, split.total, split.fraction) == pytest.approx((-4, 16, -0.25))


@pytest.mark.parametrize(("target", "avoided"), [(0, 5), (0.1, 3), (0.25, 0), (0.5, -5)])
def test_cases_avoided(target, avoided):
    assert af.cases_avoided(**FIGURE_2, target=target) == pytest.approx(avoided)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"population": -1}, "population must be at least 0, but is -1"),
        ({"risk_exposed": 1.2}, "risk_exposed must be from 0 to 1, but is 1.2"),
        ({"risk_unexposed": -0.1}, "risk_unexposed must be from 0 to 1"),
        ({"population": 0}, "no cases.*Raise the population or a risk"),
        ({"prevalence": 1, "risk_exposed": 0}, "no cases"),
    ],
)
def test_impossible_figures_are_refused(change, message):
    with pytest.raises(InputError, match=message):
        af.split_cases(**FIGURE_2 | change)


def test_a_bad_target_is_named():
    with pytest.raises(InputError, match="target must be from 0 to 1, but is 10"):
        af.cases_avoided(**FIGURE_2, target=10)
