"""What a table leaves open, and the answers that would settle it."""

import math
from dataclasses import dataclass


@dataclass(frozen=True)
class Option:
    """One answer: give `values` for `key` in the keyword named `argument`, as in keep={"Year": ["2019"]}.

    `rows` and `amount` are the rows that it stands for and the sum of their counts, where those apply.
    """

    label: str
    argument: str
    key: str
    values: tuple[str, ...] = ()
    rows: int | None = None
    amount: float = math.nan


@dataclass(frozen=True)
class Question:
    """Something about `column` that the user must settle.

    `values` are the column's own values, or columns, to choose from: `several` at once, or one. `actions` are
    whole answers, such as adding the rows up. With neither, only another file will do. `detail` spells out what is
    proposed.
    """

    column: str
    text: str
    values: tuple[Option, ...] = ()
    actions: tuple[Option, ...] = ()
    several: bool = False
    detail: str = ""
