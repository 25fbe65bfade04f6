"""The table as it stands between steps, with what has been said and left out so far."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from ..._checks import counted
from ..._columns import Mask
from .._levels import levels
from .._question import Option, Question
from ._cube import Cube
from ._headings import Figure
from ._request import Request


@dataclass(eq=False)
class Work:
    """`roles` has the heading of each label's role, and `extras` the other headings that tell rows apart.

    `main` are the figures in use. `area_names` heads the names that go with the areas' codes, and `uncoded` are the
    names that had none. `sexes` and `ages` give each label's usual spelling, and `codes` each cause's ICD-10 codes.
    """

    request: Request
    cube: Cube
    main: Sequence[Figure]
    roles: dict[str, str] = field(default_factory=dict)
    extras: list[str] = field(default_factory=list)
    area_names: str | None = None
    uncoded: set[str] = field(default_factory=set)
    sexes: dict[str, str] = field(default_factory=dict)
    ages: dict[str, str] = field(default_factory=dict)
    codes: dict[str, str] = field(default_factory=dict)
    unit: str = ""
    notes: list[str] = field(default_factory=list)
    cautions: list[str] = field(default_factory=list)
    total_rows: int = 0
    total_amount: float = 0.0

    @property
    def adds_up(self) -> bool:
        return self.request.kind.adds_up

    @property
    def keys(self) -> list[str]:
        """The headings that tell rows apart. Codes only restate their cause."""
        labelled = [heading for role, heading in self.roles.items() if role != "codes"]
        return list(dict.fromkeys([*labelled, *self.extras]))

    def keys_but(self, *headings: str) -> list[str]:
        return [key for key in self.keys if key not in headings]

    def role_of(self, heading: str) -> str | None:
        return next((role for role, each in self.roles.items() if each == heading), None)

    def is_added(self, heading: str) -> bool:
        """Whether the user has asked for its rows to be added up, by its own heading or that of a twin."""
        asked = set(self.request.add_over)
        return self.adds_up and bool(asked) and not asked.isdisjoint(self.cube.twins(heading))

    def stays(self, heading: str) -> bool:
        """Whether it will tell rows apart in the result."""
        return self.role_of(heading) in self.request.split_by and not self.is_added(heading)

    def is_answered(self, about: str, heading: str) -> bool:
        return f"{about} {heading}" in self.request.answers

    def was_picked(self, heading: str) -> bool:
        """Whether the user has named the values to keep."""
        return not set(self.request.keep).isdisjoint(self.cube.twins(heading))

    def leave_out(self, rows: Mask, why: str) -> None:
        """Takes out totals, or other rows that repeat what the rest say."""
        if not rows.any():
            return
        self.total_rows += int(rows.sum())
        self.total_amount += float(np.nansum(self.cube.amounts[rows])) if self.adds_up else 0
        self.notes.append(f"Left out {counted(int(rows.sum()), self.row_word)} {why}.")
        self.cube = self.cube.only(~rows)

    @property
    def row_word(self) -> str:
        """A wide table's cells are not rows to its user."""
        return "figure" if len(self.main) > 1 or self.main[0].dimensions else "row"

    def shown(self, heading: str) -> str:
        """The heading to put to the user: for areas, that of their names."""
        has_names = self.area_names and heading == self.roles.get("area")
        return (
            self.area_names
            if self.area_names and has_names and self.cube.decides(self.area_names, heading)
            else heading
        )

    def ask(self, heading: str, text: str, *actions: Option, several: bool = False, sums: bool = True) -> Question:
        """A question that lists the heading's values, to keep one or `several`."""
        tally = self.cube.tally(heading)
        in_order = levels(pd.Series(list(tally), dtype=object))
        has_sums = sums and self.adds_up
        values = [
            Option(str(value), "keep", heading, (str(value),), rows, amount if has_sums else math.nan)
            for value in (in_order[::-1] if self.role_of(heading) == "period" else in_order)
            for rows, amount in [tally[str(value)]]
        ]
        return Question(heading, text, tuple(values), actions, several)


def answer(label: str, about: str, value: str = "yes") -> Option:
    return Option(label, "answers", about, (value,))


def leaving_out(label: str, heading: str, values: Iterable[str]) -> Option:
    return Option(label, "drop", heading, tuple(values))


def keeping(label: str, heading: str, values: Iterable[str]) -> Option:
    return Option(label, "keep", heading, tuple(values))
