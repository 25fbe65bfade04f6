"""What reading a file returns."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import pandas as pd


@dataclass(frozen=True)
class Question:
    """Something that the file leaves open, and the reading that was assumed.

    Pass a key of `choices`, whose values are plain labels, as the `read_table` keyword named by `option`.
    """

    option: str
    text: str
    choices: Mapping[str | bool, str]
    assumed: str | bool


@dataclass(frozen=True, eq=False)
class Table:
    """A cleaned table, with `notes` on what was done and `questions` on what had to be assumed.

    `sheets` and `sheet` are a workbook's sheets and the one that was read. `column_labels` holds the variable
    labels of a Stata, SPSS or SAS file. `in_per_cent` names the columns whose numbers had per cent signs.
    """

    frame: pd.DataFrame
    notes: tuple[str, ...] = ()
    sheets: tuple[str, ...] = ()
    sheet: str | None = None
    column_labels: Mapping[str, str] = field(default_factory=dict)
    questions: tuple[Question, ...] = ()
    in_per_cent: tuple[str, ...] = ()
