import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import shapely

from core.areas import expected_counts, fit_spatial, smooth_counts

SHARED = Path(__file__).resolve().parents[5] / "shared"
AREAS = SHARED / "test-data" / "areas"

pytestmark = pytest.mark.skipif(not AREAS.exists(), reason="The shared test data are absent.")


def read_map(path, code):
    features = json.loads(path.read_text(encoding="utf-8"))["features"]
    shapes = [shapely.make_valid(shapely.geometry.shape(feature["geometry"])) for feature in features]
    table = pd.DataFrame([feature["properties"] for feature in features]).set_index(code)
    return table.index.to_numpy()[shapely.STRtree(shapes).query(shapes, "intersects").T], table


def test_joint_model_matches_pymc():
    data, reference = (pd.read_csv(AREAS / f"joint_{name}.csv", index_col="area") for name in ("input", "expected"))
    sexes = ("male", "female")
    fit = fit_spatial(
        pd.read_csv(AREAS / "joint_neighbours.csv"),
        counts={f"log_mortality_{sex}": (data[f"deaths_{sex}"], data[f"expected_{sex}"]) for sex in sexes},
        estimates={f"logit_prevalence_{sex}": (data[f"logit_{sex}"], data[f"logit_se_{sex}"]) for sex in sexes},
    )
    assert fit.converged
    assert fit.notes == ()
    for name in (f"{measure}_{sex}" for measure in ("log_mortality", "logit_prevalence") for sex in sexes):
        summary, sd = fit.summary(name).loc[reference.index], reference[f"{name}_sd"]
        assert ((summary["mean"] - reference[f"{name}_mean"]).abs() < 0.2 * sd).all()
        assert ((summary["sd"] / sd - 1).abs() < 0.15).all()
    assert fit.draws("log_mortality_male").corrwith(fit.draws("logit_prevalence_male")).mean() > 0.05


def test_scotland_with_its_islands():
    pairs, _ = read_map(AREAS / "scotland_lip.geojson", "county.names")
    data = pd.read_csv(AREAS / "scotland_lip.csv", index_col=0)
    smoothed = smooth_counts(pairs, data["cases"], data["expected"])
    ratio = smoothed.ratio.summary()["value"]
    assert "3 areas have no neighbour ('orkney', 'shetland', 'western.isles')" in smoothed.fit.notes[0]
    assert ratio.idxmax() in ("skye-lochalsh", "banff-buchan")
    assert ratio.min() > 0.2
    assert smoothed.ratio.national().value == pytest.approx(data["cases"].sum() / data["expected"].sum(), abs=0.01)


def test_pennsylvania_from_its_strata():
    pairs, _ = read_map(AREAS / "pennLC_counties.geojson", "county")
    strata = pd.read_csv(AREAS / "pennLC_strata.csv")
    data = expected_counts(
        strata, area="county", cases="cases", population="population", strata=["race", "gender", "age"]
    )
    assert data["expected"].sum() == pytest.approx(strata["cases"].sum())
    summary = smooth_counts(pairs, data["observed"], data["expected"]).ratio.summary()
    assert len(summary) == 67
    assert summary.loc["philadelphia", "above"] > 0.99


@pytest.mark.parametrize("unstructured", [True, False])
def test_north_carolina_with_its_zeros(unstructured):
    pairs, data = read_map(SHARED / "bundle" / "nc_sids.geojson", "NAME")
    expected = data["BIR74"] * data["SID74"].sum() / data["BIR74"].sum()
    ratio = smooth_counts(pairs, data["SID74"], expected, unstructured=unstructured).ratio.summary()["value"]
    assert ratio.min() > 0.2
    assert np.std(ratio) < 0.75 * np.std(data["SID74"] / expected)
