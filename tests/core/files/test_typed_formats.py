"""Stata, SPSS, SAS transport and Parquet."""

import datetime
import decimal

import pandas as pd
import pyreadstat
import pytest

from core import InputError
from core.files import read_table

WRITERS = {"dta": pyreadstat.write_dta, "sav": pyreadstat.write_sav, "xpt": pyreadstat.write_xport}


@pytest.fixture
def saved(tmp_path):
    def saved(kind, columns, **options):
        path = tmp_path / "table"
        WRITERS[kind](pd.DataFrame(columns), path, **options)
        return path

    return saved


@pytest.mark.parametrize("kind", WRITERS)
def test_types_and_variable_labels(saved, kind):
    columns = {
        "age": [40.0, 0.0],
        "bmi": [22.5, None],
        "area": ["01001", "13121"],
        "smoker": ["Yes ", "no"],
        "seen": [datetime.date(2024, 2, 1), datetime.date(2024, 3, 25)],
    }
    table = read_table(saved(kind, columns, column_labels={"age": "Age in years"}))
    assert table.frame.dtypes.astype(str).tolist() == ["int64", "float64", "str", "bool", "datetime64[us]"]
    assert table.frame.iloc[0].tolist() == [40, 22.5, "01001", True, pd.Timestamp("2024-02-01")]
    assert table.column_labels == {"age": "Age in years"}


@pytest.mark.parametrize("kind", ["dta", "sav"])
def test_value_labels(saved, kind):
    columns = {"health": [3, 1, 2, 7], "age": [20, 30, 40, 80], "twice": [1, 2, 1, 2]}
    labels = {"health": {1: "Poor", 2: "Fair", 3: "Good"}, "age": {80: "80 and over"}, "twice": {1: "Same", 2: "Same"}}
    table = read_table(saved(kind, columns, variable_value_labels=labels))
    assert table.frame.health.tolist() == ["Good", "Poor", "Fair", "7"]
    assert table.frame.health.cat.categories.tolist() == ["Poor", "Fair", "Good", "7"]
    assert table.frame.twice.cat.categories.tolist() == ["Same (1)", "Same (2)"]
    assert table.frame.age.tolist() == [20, 30, 40, 80]
    assert "'80 = 80 and over'" in table.notes[-1]


def test_codes_that_spss_declares_missing_are_reported(saved):
    table = read_table(saved("sav", {"age": [40, 999, 50]}, missing_ranges={"age": [999]}))
    assert table.frame.age.isna().tolist() == [False, True, False]
    assert table.notes == ("1 value in 'age' was marked as no data ('999').",)


def test_text_in_a_code_page_is_asked_about(saved, read):
    data = saved("xpt", {"area": ["Ynys Mon"]}).read_bytes().replace(b"Mon", b"M\xf4n")
    table = read(data)
    assert (table.frame.area[0], table.questions[0].option) == ("Ynys Môn", "encoding")
    assert read(data, encoding="cp1251").frame.area[0] == "Ynys Mфn"


@pytest.mark.parametrize(("kind", "lost"), [("dta", 333), ("sav", 333), ("xpt", 336), ("xpt", 400)])
def test_a_file_that_was_cut_short_is_refused(saved, read, kind, lost):
    data = saved(kind, {name: [1.5] * 100 for name in "abc"}).read_bytes()
    with pytest.raises(InputError, match="cut short"):
        read(data[:-lost])


def test_damage_that_crashes_the_library_is_only_a_message(saved, read):
    data = bytearray(saved("sav", {"a": [1, 2]}, variable_value_labels={"a": {1: "one"}}).read_bytes())
    # The first variable's record follows a header of 176 bytes. This makes its width absurd.
    data[181] = 235
    with pytest.raises(InputError, match="damaged"):
        read(bytes(data))


def test_parquet(read):
    frame = pd.DataFrame(
        {
            "n": pd.array([1, None], dtype="Int32"),
            "cost": [decimal.Decimal("1.50"), decimal.Decimal("2.25")],
            "ill": [True, None],
            "seen": pd.to_datetime(["2024-02-01 10:00", "2024-03-25 11:00"]).tz_localize("Europe/Paris"),
            "band": pd.Categorical(["low", "high"], ["low", "high"]),
            "key": [2**60, 2**60 + 1],
            "tests": [[1], [2, 3]],
        },
        index=pd.Index(["Leeds", "York"], name="area"),
    )
    table = read(frame.to_parquet())
    assert table.frame.iloc[0].tolist() == [1, 1.5, True, pd.Timestamp("2024-02-01 10:00"), "low", str(2**60), "Leeds"]
    assert table.frame.dtypes.astype(str).tolist()[:5] == [
        "float64",
        "float64",
        "boolean",
        "datetime64[us]",
        "category",
    ]
    assert table.frame.index.equals(pd.RangeIndex(2))
    assert table.notes[0] == "Left out 'tests', where each cell holds a list or a record."
