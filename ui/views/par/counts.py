"""The NHANES II counts as an editable table, and as the text of a link."""

import re
from functools import cache

import pandas as pd
import streamlit as st

from core import InputError, datasets

from ... import controls, words
from ...settings import Settings

_COLUMNS = ["High", "Not high"]
_MOST = 999_999_999


def editor(settings: Settings) -> pd.DataFrame:
    number = {"min_value": 0, "max_value": _MOST, "step": 1, "required": True, "format": "%d", "width": 70}
    return controls.table(
        settings,
        "counts",
        default=_published(),
        encode=encode,
        parse=parse,
        disabled=["Race", "BMI"],
        column_config={name: st.column_config.NumberColumn(**number) for name in _COLUMNS},  # type: ignore[arg-type]
        height="content",
        alt="Women with and without high blood pressure, by race and body mass index",
    )


def encode(table: pd.DataFrame) -> str:
    """The cells row by row, with nothing for an empty one."""
    return "_".join("" if pd.isna(cell) else str(int(cell)) for cell in table[_COLUMNS].to_numpy().ravel())


def parse(text: str) -> pd.DataFrame:
    table, cells = _published().copy(), text.split("_")
    if len(cells) != table[_COLUMNS].size or not all(re.fullmatch("[0-9]{0,9}", cell) for cell in cells):
        raise ValueError(f"it must be {table[_COLUMNS].size} whole numbers joined by underscores")
    for offset, name in enumerate(_COLUMNS):
        table[name] = pd.array([int(cell) if cell else None for cell in cells[offset :: len(_COLUMNS)]], "Int64")
    return table


def complete(table: pd.DataFrame) -> tuple[int, ...]:
    """The counts in the order of the published rows."""
    for name in _COLUMNS:
        empty = table[table[name].isna()]
        if len(empty):
            rows = words.joined([f"{row.Race} women with BMI {row.BMI}" for row in empty.itertuples()])
            raise InputError(f"Column '{name}' is empty for {rows}. Enter a whole number of women, 0 or more.")
    return tuple(int(cell) for cell in table[_COLUMNS].to_numpy().ravel())


@cache
def _published() -> pd.DataFrame:
    rows = datasets.nhanes2_young_women().frame
    ill, well = (rows[rows["high_dbp"] == state].reset_index() for state in (1, 0))
    return pd.DataFrame(
        {"Race": ill["race"], "BMI": ill["bmi"].astype(str), _COLUMNS[0]: ill["women"], _COLUMNS[1]: well["women"]}
    )
