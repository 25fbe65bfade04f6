"""Public files as their users receive them, kept beside the repository."""

from pathlib import Path

import pytest

from core.files import read_table

FOLDER = Path(__file__).resolve().parents[4] / "shared" / "test-data" / "as-downloaded"

pytestmark = pytest.mark.skipif(not FOLDER.is_dir(), reason="../shared/test-data is not beside this checkout")


def read(name, shape):
    table = read_table(FOLDER / name)
    assert (table.frame.shape, table.questions) == (shape, ())
    return table


def test_cdc_wonder():
    table = read("cdc_wonder_heart_county_2016.txt", (10_764, 10))
    frame = table.frame
    assert (frame["County Code"][0], frame.Deaths.sum(), frame["Crude Rate"][1]) == ("01001", 513_647, 27.1)
    assert any("'Crude Rate' were flagged" in note for note in table.notes)


def test_fingertips_admissions():
    count = read("fingertips_chd_admissions_utla.csv", (154, 27)).frame.Count
    assert (count.max(), count.isna().sum()) == (214_022, 7)


def test_fingertips_small_areas():
    frame = read("fingertips_smr_msoa_norfolk.csv", (1344, 27)).frame
    assert frame["Indicator ID"].nunique() == 11
    assert frame["Area Code"][frame["Area Code"].str.startswith("E02")].nunique() == 110


def test_local_health():
    frame = read("local_health_ltla_semicolon.csv", (309, 27)).frame
    assert (frame.columns[-1], frame.iloc[0, -1]) == ("Emergency hospital admissions for all causes", 134.1)


def test_nomis():
    assert read("nomis_births_title_rows.csv", (512, 10)).frame.dtypes.tolist()[2:] == ["int64"] * 8


def test_usda():
    table = read("usda_PovertyEstimates.xls", (3193, 34))
    assert table.frame.FIPStxt[:2].tolist() == ["00000", "01000"]
    assert "Skipped 4 title rows. The table starts on row 5." in table.notes


def test_cvdprevent():
    assert read("cvdprevent_export.xlsx", (1176, 18)).sheet == "sheet1"


def test_stata():
    assert read("nhanes2.dta", (10_351, 58)).frame.race.cat.categories.tolist() == ["White", "Black", "Other"]


def test_spss():
    assert read("nhanes_DEMO_J.sav", (9254, 46)).frame.SEQN.dtype == "int64"


def test_sas_transport():
    table = read("nhanes_AMDGYD_H.XPT", (2755, 6))
    assert (table.frame.LBDACRLC[0], len(table.column_labels)) == (0, 6)
