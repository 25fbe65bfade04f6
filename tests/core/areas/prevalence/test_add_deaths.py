from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy.special import expit, logit

from core import InputError, areas
from core.areas._prevalence import _deaths
from core.areas._prevalence._carry import carried_errors


@pytest.fixture(scope="module")
def fitted(projection, country, grid):
    """The revised projection, and the spatial fit behind it."""
    fits = []

    def keep(*arguments, **options):
        fits.append(areas.fit_spatial(*arguments, **options))
        return fits[0]

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(_deaths, "fit_spatial", keep)
        return areas.add_deaths(projection, grid[1], counts=country.deaths), fits[0]


def test_rates_follow_the_spatial_fit_with_wider_intervals(fitted):
    revised, fit = fitted
    for sex in revised.sexes:
        after = logit(revised.standardised(sex).values)
        spatial = fit.summary(f"prevalence ({sex})")
        np.testing.assert_allclose(expit(after.mean()), expit(spatial["mean"]), rtol=0.03)
        assert (after.std() > spatial["sd"]).all()


def test_a_carried_error_matches_a_refit_to_shifted_data(grid, rng):
    codes, pairs, regions = grid
    shared = rng.normal(0, 0.3, len(codes))
    first, second = (pd.Series(shared + rng.normal(0, 0.2, len(codes)), codes) for _ in range(2))
    se, shift = pd.Series(0.25, codes), 0.15 * (regions == "North")
    fit, refit = (
        areas.fit_spatial(pairs, estimates={"first": (mean, se), "second": (second, se)})
        for mean in (first, first + shift)
    )
    moved = (refit.summary("first") - fit.summary("first"))["mean"][codes]
    found = carried_errors(fit, pairs, {"first": se**-2, "second": se**-2}, {"first": shift.to_frame().T}, 1.0)
    # Monte Carlo error is about 0.006 an area, and carrying the shift unchanged would miss by 0.04 at the border.
    np.testing.assert_allclose(found["first"][0], moved, atol=0.02)


def test_the_national_rate_keeps_its_uncertainty(projection, fitted):
    np.testing.assert_allclose(fitted[0].standardised("Male").overall, projection.standardised("Male").overall)
    assert fitted[0].cases().national().se == pytest.approx(projection.cases().national().se, rel=0.05)


def test_groups_are_rescaled_to_the_revised_totals(projection, fitted):
    groups = fitted[0].cases_by_group()
    np.testing.assert_allclose(groups.groupby("code")["cases"].sum(), fitted[0].cases().summary()["value"])
    assert groups["population"].equals(projection.cases_by_group()["population"])


def test_ratios_for_all_persons_pull_prevalence_their_way(projection, grid):
    before = projection.standardised().summary()["value"]
    ratios = 3 * np.log(before / before.mean())
    ratios["A22"] += 0.7
    given = {"All": (ratios, pd.Series(0.02, index=ratios.index))}
    after = areas.add_deaths(projection, grid[1], ratios=given, scale=0.01).standardised().summary()["value"]
    assert (after / before).idxmax() == "A22"


def test_bad_input_is_named(projection, country, grid, fitted, monkeypatch):
    pair = country.deaths["Male"]
    for start, counts, message in (
        (projection, None, "Give deaths"),
        (projection, {"Boys": pair}, "'Boys'"),
        (projection, {"Male": pair, "All": pair}, "twice"),
        (fitted[0], country.deaths, "already includes"),
    ):
        with pytest.raises(InputError, match=message):
            areas.add_deaths(start, grid[1], counts=counts)
    failed = replace(fitted[1], converged=False, notes=("The model did not converge.",))
    monkeypatch.setattr(_deaths, "fit_spatial", lambda *arguments, **options: failed)
    with pytest.raises(InputError, match="did not converge"):
        areas.add_deaths(projection, grid[1], counts=country.deaths)
