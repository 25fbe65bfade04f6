"""Brings columns that a file has already typed to the same few types as those read from text."""

import numpy as np
import pandas as pd

from ._grid import Column
from ._labels import names_a_code
from ._numbers import narrowed
from ._strings import pa


def settled_or_text(name: str, column: pd.Series) -> pd.Series | Column:
    """The finished column, or its text if that has still to be cleaned."""
    if isinstance(column.dtype, pd.CategoricalDtype):
        return column
    kind = pd.api.types.infer_dtype(column, skipna=True)
    if kind == "boolean":
        return column.astype("boolean" if column.isna().any() else bool)
    if kind in ("datetime64", "datetime", "date"):
        return pd.to_datetime(column).dt.tz_localize(None).dt.as_unit("us")
    if kind in ("integer", "floating", "mixed-integer-float", "empty"):
        if column.dtype.kind in "iu" and column.abs().max() >= 2**53:
            return _as_text(name, column)
        numbers = narrowed(column.to_numpy(dtype=float, na_value=np.nan))
        if names_a_code(name) and (numbers.dropna().abs() < 2**53).all() and (numbers.dropna() % 1 == 0).all():
            return _as_text(name, numbers.astype("Int64"))
        return numbers
    return _as_text(name, column)


def _as_text(name: str, column: pd.Series) -> Column:
    text = pa.array(column.astype("str").fillna("")).cast(pa.string())
    return Column(name, text, np.arange(1, len(column) + 1))
