"""The NHANES II counts as an editable table, and as the text of a link."""

import re
from functools import cache

import pandas as pd
import streamlit as st

from core import InputError, datasets

from ... import blocks, controls, words
from ...settings import Settings

_COLUMNS = ["High", "Not high"]


def editor(settings: Settings) -> pd.DataFrame:
    blocks.small_print(
        "Women by blood pressure (high: diastolic over 82.6 mmHg) and body mass index. Double-click to edit."
    )
    table = controls.table(
        settings,
        "counts",
        default=_published(),
        encode=encode,
        parse=parse,
        disabled=["Race", "BMI"],
        column_config={name: st.column_config.NumberColumn(format="%.10g", width=70) for name in _COLUMNS},
        height="content",
        alt="Women with and without high blood pressure, by race and body mass index",
    )
    if "counts" in settings.departures:
        st.button("Restore the published counts", on_click=settings.write, args=("counts", None))
    return table


def encode(table: pd.DataFrame) -> str:
    """The cells row by row, with nothing for an empty one."""
    return "_".join("" if pd.isna(cell) else f"{cell:.12g}" for cell in table[_COLUMNS].to_numpy().ravel())


def parse(text: str) -> pd.DataFrame:
    table, cells = _published().copy(), text.split("_")
    if len(cells) != table[_COLUMNS].size or not all(
        re.fullmatch(r"(-?[0-9]+(\.[0-9]+)?(e[-+][0-9]{2})?)?", cell) for cell in cells
    ):
        raise ValueError(f"it must be {table[_COLUMNS].size} whole numbers joined by underscores")
    for offset, name in enumerate(_COLUMNS):
        table[name] = [float(cell or "nan") for cell in cells[offset :: len(_COLUMNS)]]
    return table


def complete(table: pd.DataFrame) -> tuple[int, ...]:
    """The counts in the order of the published rows."""
    for name in _COLUMNS:
        bad = table[~((table[name] >= 0) & (table[name] % 1 == 0))]
        if len(bad):
            rows = words.joined([f"{row.Race} women with BMI {row.BMI}" for row in bad.itertuples()])
            raise InputError(f"Column '{name}' needs a whole number, 0 or more and with no commas, for {rows}.")
    return tuple(int(cell) for cell in table[_COLUMNS].to_numpy().ravel())


@cache
def _published() -> pd.DataFrame:
    rows = datasets.nhanes2_young_women().frame
    ill, well = (rows[rows["high_dbp"] == state].reset_index() for state in (1, 0))
    return pd.DataFrame(
        {"Race": ill["race"], "BMI": ill["bmi"].astype(str), _COLUMNS[0]: ill["women"], _COLUMNS[1]: well["women"]}
    ).astype(dict.fromkeys(_COLUMNS, float))
