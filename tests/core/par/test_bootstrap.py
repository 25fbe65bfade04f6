"""The bootstrap resamples as the study sampled."""

import numpy as np
import pandas as pd
import pytest
from scipy.special import expit

from benchmarks.coverage import studies
from core import InputError

STUDIES = studies()


def assert_agrees(result):
    # The standard deviation of 1,000 replicates has a Monte Carlo error of 2.2%.
    resampled = result.bootstrap(replicates=1000)
    assert (resampled.replicates, resampled.failed, resampled.fraction.value) == (1000, 0, result.fraction.value)
    assert resampled.fraction.se == pytest.approx(result.fraction.se, rel=0.08)
    return resampled


def table(exposed_ill, exposed_well, unexposed_ill, unexposed_well):
    counts = [exposed_ill, exposed_well, unexposed_ill, unexposed_well]
    return pd.DataFrame({"smoking": ["ever", "ever", "never", "never"], "ill": [1, 0, 1, 0], "n": counts})


@pytest.mark.parametrize("name", STUDIES)
def test_it_agrees_with_the_formula(name, rng):
    assert_agrees(STUDIES[name].fit(rng))


def test_a_prospective_study_keeps_its_group_sizes(smoking):
    # With risks this far apart, much of the cross-sectional variance comes from the share exposed.
    results = [
        smoking(table(990, 10, 5000, 5000), covariates=[], count="n", design=design)
        for design in ("prospective", "cross-sectional")
    ]
    assert results[1].fraction.se > 1.3 * results[0].fraction.se
    assert [assert_agrees(result).notes for result in results] == [(), ()]


def test_a_prospective_study_of_unlike_people_draws_outcomes_from_the_model(rng, smoking):
    people = pd.DataFrame({"smoking": rng.integers(2, size=1000), "age": rng.normal(size=1000)})
    people["ill"] = rng.binomial(1, expit(people.sum(axis=1) - 1))
    (note,) = assert_agrees(smoking(people, reference=0, covariates=["age"], design="prospective")).notes
    assert "outcomes were drawn from the model's fitted risks" in note


def test_a_survey_with_no_clusters_resamples_the_people_that_rows_count(smoking):
    counts = pd.concat(
        [table(3e8, 7e8, 1e8, 9e8).assign(stratum=1, w=1), table(2e7, 1e7, 4e7, 9e7).assign(stratum=2, w=30)]
    )
    assert_agrees(smoking(counts, covariates=[], count="n", weights="w", strata="stratum"))


def test_a_seed_gives_one_answer_however_the_table_is_laid_out(sampled, people, smoking, figures):
    rows = pd.concat([people] * 3).sample(frac=1, random_state=1)
    counted, shares = smoking(people.assign(n=3), count="n", **sampled), []
    expected = counted.bootstrap(replicates=40, seed=3, progress=shares.append).fraction
    found = smoking(rows, **sampled).bootstrap(replicates=40, seed=3).fraction
    assert figures(found) == pytest.approx(figures(expected))
    assert counted.bootstrap(replicates=40, seed=4).fraction.se != expected.se
    assert shares == pytest.approx(np.arange(1, 41) / 40)


def test_losing_the_only_case_in_a_covariates_level_is_no_failure(smoking):
    counts = pd.concat([table(200, 300, 100, 400).assign(sex="a"), table(1, 5, 0, 5).assign(sex="b")])
    assert_agrees(smoking(counts, covariates=["sex"], count="n"))


def test_replicates_with_no_unexposed_case_are_counted_and_too_many_are_refused(smoking):
    # All four are missed in e⁻⁴ of the replicates, or 18 in 1,000.
    resampled = smoking(table(40, 60, 4, 96), covariates=[], count="n").bootstrap(replicates=1000)
    assert resampled.failed == pytest.approx(18, abs=12)
    with pytest.raises(InputError, match=r"26 of the first \d+ resamples gave no fraction"):
        smoking(table(40, 60, 1, 99), covariates=[], count="n").bootstrap()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [({"replicates": 5}, "at least 20"), ({"replicates": 99.5}, "whole number"), ({"seed": -1}, "seed must be")],
)
def test_bad_arguments(arguments, message, people, smoking):
    with pytest.raises(InputError, match=message):
        smoking(people).bootstrap(**arguments)
