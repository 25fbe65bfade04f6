import numpy as np
import pandas as pd

from core import areas


def test_a_seed_gives_one_country(grid, country):
    again = areas.simulate_country(*grid[:2], regions=grid[2], local_variation=0.15)
    pd.testing.assert_frame_equal(again.survey, country.survey)
    assert not areas.simulate_country(*grid[:2], regions=grid[2], seed=1).truth.equals(country.truth)
    assert country.names.iloc[0] == "District 1"
    assert (country.register < country.truth["cases"]).all()


def test_intervals_cover_the_truth(grid, columns):
    covered = []
    for seed in range(10):
        country = areas.simulate_country(*grid[:2], regions=grid[2], seed=seed)
        model = areas.fit_survey(country.survey, **columns)
        found = areas.project(model, country.population, deprivation=country.deprivation, regions=country.regions)
        for sex in found.sexes:
            rates = found.standardised(sex).summary()
            covered.append(country.truth[sex].between(rates["lower"], rates["upper"]).mean())
    # Areas of a region miss together, so this is about 60 independent trials: two standard errors is 0.056.
    assert 0.89 <= np.mean(covered) < 1
