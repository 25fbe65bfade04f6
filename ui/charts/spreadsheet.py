"""A chart's numbers as CSV."""

import pandas as pd

from .description import Chart

_FORMULA_STARTS = ("=", "+", "-", "@")


def to_csv(chart: Chart) -> bytes:
    """One table, with what it shows and its source on every row."""
    about = {"About": f"{chart.title}. {chart.full_subtitle} {chart.note}".strip(), "Source": chart.source}
    return table_to_csv(pd.concat([chart.data, pd.DataFrame(about, chart.data.index)], axis="columns"))


def table_to_csv(table: pd.DataFrame) -> bytes:
    """The byte-order mark tells Excel that the file is UTF-8."""
    table = table.astype(object).map(_as_text).rename(columns=_as_text)
    text: str = table.to_csv(index=False, float_format="%.12g", lineterminator="\r\n")
    return text.encode("utf-8-sig")


def _as_text(cell: object) -> object:
    """A leading apostrophe keeps a spreadsheet from running text as a formula."""
    return f"'{cell}" if isinstance(cell, str) and cell.lstrip().startswith(_FORMULA_STARTS) else cell
