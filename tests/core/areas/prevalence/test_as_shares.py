import numpy as np
import pandas as pd
import pytest

from core import InputError, af


def test_pooled_shares_keep_the_draws_of_the_crude_rate(projection):
    shares, draws = projection.as_shares(pd.DataFrame({"count": [1]}))
    crude = projection.crude().values
    np.testing.assert_allclose(draws, crude[shares["area"]])
    outcomes = shares[["area"]].assign(count=10)
    risks = pd.DataFrame({"relative_risk": [2]})
    found = af.burden(shares, risks, outcomes, share_draws=draws, draws=len(draws))
    totals = (10 * crude / (1 + crude)).sum(axis=1)
    assert found.attributable.upper == pytest.approx(np.quantile(totals, 0.975, method="hazen"))


def test_bands_are_pooled_by_population_or_left_out(projection):
    groups = projection.cases_by_group()
    older = groups["age"].unique()[-2:]
    band = older[0].split("-")[0] + "+"
    shares, _ = projection.as_shares(pd.DataFrame({"sex": "f", "age": [band, "17-18"]}))
    sums = (
        groups[(groups["sex"] == "Female") & groups["age"].isin(older)].groupby("code")[["cases", "population"]].sum()
    )
    assert set(shares["age"]) == {band}
    np.testing.assert_allclose(shares["share"], sums["cases"] / sums["population"])
    with pytest.raises(InputError, match="into the model's bands"):
        projection.as_shares(pd.DataFrame({"age": ["17-18"]}))
