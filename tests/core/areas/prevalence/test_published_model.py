"""The published CHD relative risks, by hand and on the 2011 census."""

import numpy as np
import pandas as pd
import pytest

from core import areas, datasets

NATIONAL = {"Male": 0.068, "Female": 0.038}


@pytest.mark.parametrize(("sex", "mixed", "deprived"), [("Male", 0.96102, 1.27136), ("Female", 0.92799, 1.40685)])
def test_deprivation_scaling(sex, mixed, deprived):
    table = datasets.chd_relative_risks().frame
    shares = pd.DataFrame(
        [[0.236, 0.356, 0.209, 0.136, 0.063], [0, 0, 0.023, 0.158, 0.819], [1, 0, 0, 0, 0]], index=list("abc")
    )
    population = pd.DataFrame({"code": list("abc"), "sex": sex, "age": "55-64", "population": 1000})
    projection = areas.project(areas.from_relative_risks(table, national=NATIONAL), population, deprivation=shares)
    cases = projection.cases().summary()["value"]
    least = table[(table["sex"] == sex) & (table["factor"] == "deprivation")]["relative_risk"].iloc[0]
    assert (cases / cases["c"] * least).tolist()[:2] == pytest.approx([mixed, deprived], abs=5e-6)


@pytest.fixture(scope="module")
def england(public_file):
    shares = public_file("england/deprivation_shares_2015.csv", index_col="code")
    return areas.project(
        areas.from_relative_risks(datasets.chd_relative_risks().frame, national=NATIONAL),
        public_file("england/population_2011.csv").rename(columns={"age_band": "age"}),
        deprivation=shares.drop(columns="region"),
        regions=shares["region"],
    )


def test_every_district_matches_the_reference(england, public_file):
    expected = public_file("england/expected_prevalence.csv", index_col="code").sort_index()
    assert round(england.cases().national().value) == 1_887_188
    # The reference uses the shares as printed, whose sums miss 1 by up to 0.00002. Here they are normalised.
    sums = public_file("england/deprivation_shares_2015.csv", index_col="code").drop(columns="region").sum(axis=1)
    expected = expected.div(sums, axis=0)
    # Its cases are printed to two decimals.
    np.testing.assert_allclose(england.cases().summary()["value"], expected["cases"], rtol=1e-6, atol=0.005)
    for sex, rate in NATIONAL.items():
        found = england.standardised(sex)
        np.testing.assert_allclose(found.summary()["value"], expected[f"dsr35_{sex.lower()}"], rtol=1e-5)
        np.testing.assert_allclose(found.overall, rate)
    assert england.standardised("Male").summary()["value"].idxmax() == "E06000010"  # Hull


def test_correlations_with_the_paper_deaths_and_registers(england, public_file):
    outcomes = public_file("england/chd_outcomes.csv", index_col="code")
    published = datasets.chd_by_health_authority().frame
    authorities = england.roll_up(outcomes["sha_code"])
    for sex, reference in (("Male", 0.92), ("Female", 0.95)):
        rates = authorities.standardised(sex).summary()["value"]
        assert rates.corr(published[f"prevalence_35plus_{sex.lower()}"]) == pytest.approx(reference, abs=0.005)
        rates = england.standardised(sex).summary()["value"]
        assert rates.corr(outcomes["chd_smr_2015_19"]) == pytest.approx(0.66, abs=0.005)
    crude = england.crude().summary()["value"]
    assert crude.corr(outcomes["qof_chd_prevalence"]) == pytest.approx(0.815, abs=0.0005)
