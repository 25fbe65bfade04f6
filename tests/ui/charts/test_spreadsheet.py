from dataclasses import replace
from io import BytesIO

import pandas as pd
import pytest

from ui.charts.spreadsheet import to_csv


def read_back(chart):
    return pd.read_csv(BytesIO(to_csv(chart)), encoding="utf-8-sig")


def test_the_csv_is_one_table_with_the_charts_numbers_and_source(any_chart):
    table = read_back(any_chart)
    assert set(table.pop("Source")) == {any_chart.source}
    assert table.pop("About").str.contains(any_chart.subtitle, regex=False).all()
    pd.testing.assert_frame_equal(table, any_chart.data.reset_index(drop=True), check_dtype=False, rtol=1e-11)


@pytest.mark.parametrize("text", ["=1+1", "+1", "-1+2", "@SUM(A1)", "\t=1", " =1"])
def test_text_never_becomes_a_formula_and_numbers_stay_numbers(chart, text):
    table = read_back(replace(chart, data=pd.DataFrame({text: [text], "Change": [-2.5]})))
    assert table.columns[0] == table.iloc[0, 0] == f"'{text}"
    assert table["Change"].tolist() == [-2.5]
