"""Predicted risks, against the paper's patients and a plain loop over months."""

import math

import numpy as np
import pytest

from core import InputError, colonoscopy

NORMAL = (54, "colonoscopy", "normal")

# Table II of the paper, typed apart from the package's copy.
TRAITS = {"female": -0.13, "Melbourne": -0.10, "R1": -0.26, "R2": -0.10, "R3": 0.27, "R4": -0.09, "CCC": 0.09}
TRAITS |= {"HNPCC-suspected": 0.42, "HNPCC-definite": 0.53}
FINDINGS = {"normal": 0, "other": 1.42, "hyperplastic": 1.42, "adenoma": 1.59, "advanced adenoma": 2.46, "cancer": 1.73}


def looped_risk(colonoscopies, fobts, traits, start, end):
    """`colonoscopies` and `fobts` map months of age to results."""
    accrued = 0
    for month in range(start, end):
        past = {when: result for when, result in colonoscopies.items() if when <= month}
        log_ratio = sum(TRAITS.get(trait, 0) for trait in traits)
        if month - max(past) < 12:
            log_ratio += FINDINGS[past[max(past)]]
        if {"adenoma", "advanced adenoma", "cancer"} & set(past.values()):
            log_ratio += 0.35
        if "positive" in (fobts.get(month), fobts.get(month - 1), fobts.get(month - 2)):
            log_ratio += 1.85
        accrued += math.exp(-7.93) * (month / 12 - 35) ** 1.10 * math.exp(log_ratio) / 12
    return 1 - math.exp(-accrued)


@pytest.mark.parametrize(
    ("number", "one_year", "three_years", "paper"),
    [
        (1, "0.00714", "0.02236", "0.02"),
        (2, "0.03573", "0.05665", "0.06"),
        (3, "0.16543", "0.20480", "0.20"),
        (4, "0.40858", "0.43648", "0.44"),
    ],
)
def test_the_papers_patients(number, one_year, three_years, paper, patient, printed):
    assert patient(number, years=1).risk == printed(one_year)
    assert patient(number).risk == printed(three_years)
    assert patient(number).risk == printed(paper)


@pytest.mark.parametrize(("number", "risk", "month"), [(2, 0.05, 29), (3, 0.05, 3), (3, 0.10, 5)])
def test_the_month_a_threshold_is_reached_even_past_the_horizon(number, risk, month, patient):
    assert patient(number, years=1).months_to(risk) == month


@pytest.mark.parametrize("family_history", colonoscopy.FAMILY_HISTORIES)
def test_random_unsorted_histories_agree_with_a_plain_loop(family_history, predict, rng):
    for _ in range(20):
        now, horizon = rng.integers(45 * 12, 80 * 12), rng.integers(1, 61)
        colonoscopies = {now - ago: rng.choice(list(FINDINGS)) for ago in rng.integers(0, 30, 3)}
        fobts = {now - ago: rng.choice(["negative", "positive"]) for ago in rng.integers(0, 8, 3)}
        rows = [
            ((month + rng.uniform(-0.49, 0.49)) / 12, test, result)
            for test, results in (("fobt", fobts), ("colonoscopy", colonoscopies))
            for month, result in results.items()
        ]
        traits = {"sex": rng.choice(colonoscopy.SEXES), "site": rng.choice(colonoscopy.SITES)}
        traits["family_history"] = family_history

        prediction = predict(*rows, age=now / 12, years=horizon / 12, **traits)

        history, latest = (colonoscopies, fobts, traits.values()), max(colonoscopies)
        assert prediction.risk == pytest.approx(looped_risk(*history, now, now + horizon), rel=1e-10)
        assert prediction.risk_since_colonoscopy == pytest.approx(looped_risk(*history, latest, now + horizon))
        assert prediction.months_since_colonoscopy == now - latest


def test_the_curve_runs_from_no_risk_now_to_the_risk_at_the_horizon(patient):
    prediction = patient(4)
    curve = prediction.curve
    assert curve["month"].tolist() == list(range(37))
    assert curve["age"].to_numpy() == pytest.approx((667 + np.arange(37)) / 12)
    assert curve["risk"].iloc[[0, -1]].tolist() == [0, prediction.risk]
    assert np.diff(-np.log1p(-curve["risk"])) == pytest.approx(curve["hazard"].to_numpy()[:-1] / 12)


@pytest.mark.parametrize("number", [1, 2, 3, 4])
def test_the_drivers_multiply_to_todays_hazard(number, patient):
    prediction = patient(number)
    man_of_40 = math.exp(-7.93) * 5**1.10
    assert man_of_40 * prediction.drivers["hazard_ratio"].prod() == pytest.approx(prediction.curve["hazard"].iloc[0])


def test_the_drivers_come_largest_first_with_limits_and_time_left(patient):
    drivers = patient(4).drivers
    assert list(drivers["months_left"].items()) == [
        ("advanced adenoma", 8),
        ("positive fobt", 3),
        *((term, math.inf) for term in ("age", "HNPCC-definite", "abnormal ever", "Melbourne")),
    ]
    limits = drivers.loc["advanced adenoma", ["lower", "upper"]].to_numpy(dtype=float)
    assert np.log(limits) == pytest.approx([2.46 - 1.959964 * 0.13, 2.46 + 1.959964 * 0.13])


def test_a_risk_not_reached_in_20_years_has_no_month(patient):
    assert patient(1).months_to(0.5) is None


@pytest.mark.parametrize(
    ("number", "settings", "expected"),
    [
        (1, {}, (None, 60, False)),
        (2, {}, (29, 60, False)),
        (3, {}, (3, 5, True)),
        (2, {"longest_wait": 2}, (None, 24, False)),
        (2, {"colonoscopy_risk": 0.05}, (None, 29, True)),
        (1, {"colonoscopy_risk": 0.9}, (None, 60, False)),
    ],
)
def test_the_schedule_takes_whichever_is_sooner(number, settings, expected, patient):
    assert patient(number).schedule(**settings) == colonoscopy.Schedule(*expected, overdue=False)


@pytest.mark.parametrize("setting", ["fobt_risk", "colonoscopy_risk", "longest_wait"])
def test_a_bad_schedule_setting_is_named(setting, predict):
    with pytest.raises(InputError, match=f"{setting} must be from 0 to"):
        predict(NORMAL).schedule(**{setting: 25})


def test_a_threshold_or_wait_that_passed_before_today_is_overdue(patient):
    prediction = patient(3)
    assert 1 - prediction.risk_since_colonoscopy == pytest.approx((1 - prediction.risk_so_far) * (1 - prediction.risk))
    assert prediction.schedule(colonoscopy_risk=prediction.risk_so_far).overdue
    assert prediction.schedule(longest_wait=4 / 12).overdue
    assert not prediction.schedule(colonoscopy_risk=prediction.risk_so_far + 1e-6, longest_wait=5 / 12).overdue
