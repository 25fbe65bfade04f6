"""Published boundary files, and the tables that go with them."""

from pathlib import Path

import pandas as pd
import pytest

from core.datasets import english_districts
from core.files import read_boundaries, read_table

FOLDER = Path(__file__).resolve().parents[4] / "shared" / "test-data"

pytestmark = pytest.mark.skipif(not FOLDER.is_dir(), reason="../shared/test-data is not beside this checkout")


def test_small_areas_in_grid_metres():
    boundaries = read_boundaries(FOLDER / "as-downloaded" / "ons_msoa2011_bng_shapefile.zip")
    assert (len(boundaries.codes), boundaries.code_field, boundaries.in_degrees) == (7201, "MSOA11CD", True)
    match = boundaries.match(
        read_table(FOLDER / "as-downloaded" / "fingertips_smr_msoa_norfolk.csv").frame["Area Code"]
    )
    assert match.codes.nunique() == 110
    assert len(boundaries.only(match.codes.dropna()).flat()["features"]) == 110


def test_topojson_districts():
    boundaries = read_boundaries(FOLDER / "as-downloaded" / "topo_lad2013_england.json")
    assert (len(boundaries.codes), boundaries.code_field) == (326, "LAD13CD")
    assert boundaries.names["E06000001"] == "Hartlepool"


def test_scotland_has_three_islands():
    boundaries = read_boundaries(FOLDER / "areas" / "scotland_lip.geojson")
    joined = {code for pair in boundaries.neighbours() for code in pair}
    assert (len(joined), set(boundaries.codes) - joined) == (53, {"orkney", "shetland", "western.isles"})


def test_pennsylvania_joins_by_name():
    boundaries = read_boundaries(FOLDER / "areas" / "pennLC_counties.geojson")
    match = boundaries.match(pd.read_csv(FOLDER / "areas" / "pennLC_strata.csv")["county"])
    assert (len(boundaries.codes), match.unknown, match.without_data) == (67, (), ())


def test_the_district_graph_is_the_reference_graph():
    links = pd.read_csv(FOLDER / "areas" / "joint_neighbours.csv").query("link == 'boundary'")
    assert set(map(frozenset, english_districts(2011).neighbours())) == set(map(frozenset, links[["a", "b"]].values))
