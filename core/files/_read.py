"""From a file to a table."""

import io
from os import PathLike
from pathlib import Path
from typing import IO

import pandas as pd

from .._checks import InputError
from ._table import Table


def read_table(
    source: str | PathLike[str] | IO[bytes],
    *,
    sheet: str | None = None,
    decimal: str | None = None,
    day_first: bool | None = None,
    encoding: str | None = None,
    header_row: int | None = None,
) -> Table:
    """Read a table from a path or an open binary file."""
    header = (header_row or 1) - 1
    try:
        data = Path(source).read_bytes() if isinstance(source, str | PathLike) else source.read()
        if data.startswith((b"PK", b"\xd0\xcf")):
            book = pd.ExcelFile(io.BytesIO(data), engine="calamine")
            sheets = tuple(book.sheet_names)
            return Table(book.parse(sheet or sheets[0], header=header), sheets=sheets, sheet=sheet or sheets[0])
        return Table(pd.read_csv(io.BytesIO(data), header=header, decimal=decimal or ".", encoding=encoding))
    except Exception as error:
        raise InputError("The file could not be read as a table. Save it again as CSV or Excel.") from error
