"""Design matrices: how columns become a regression's terms, as observed or with values replaced."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np
import pandas as pd

from ._checks import InputError, listed, number, quoted
from ._columns import Floats

MOST_TERMS = 200


@dataclass(frozen=True)
class Variable:
    """A column's coding: a factor has `levels`, a trend has `scores`, and a plain number has neither."""

    name: str
    reference: Hashable
    levels: tuple[Hashable, ...] | None = None
    scores: Mapping[Hashable, float] | None = None

    @property
    def contrasts(self) -> list[Hashable]:
        """The level that each term compares with the reference; None for a slope."""
        return [None] if self.levels is None else [level for level in self.levels if level != self.reference]

    def encode(self, column: pd.Series) -> Floats:
        """One column per contrast, all zero at the reference."""
        if self.levels is not None:
            return np.column_stack([(column == level).to_numpy(dtype=float) for level in self.contrasts])
        if self.scores is not None:
            slope = column.map(self.scores).to_numpy(dtype=float) - self.scores[self.reference]
        else:
            slope = column.to_numpy(dtype=float) - self.reference
        return np.asarray(slope[:, None])


@dataclass(frozen=True)
class Term:
    """One coefficient: a (column, level) pair, or two of them for an interaction."""

    parts: tuple[tuple[str, Hashable], ...]

    @property
    def name(self) -> str:
        return " × ".join(str(column) if level is None else f"{column}: {level}" for column, level in self.parts)


@dataclass(frozen=True)
class Design:
    """Main effects and two-way interactions. The intercept is the fitter's business."""

    variables: tuple[Variable, ...]
    interactions: tuple[tuple[str, str], ...] = ()

    def __post_init__(self) -> None:
        if len(self.terms) > MOST_TERMS:
            widest = max(self.variables, key=lambda variable: len(variable.contrasts))
            raise InputError(
                f"The model has {len(self.terms):,} terms and the limit is {MOST_TERMS}. "
                f"Column '{widest.name}' has the most levels: group them, or leave it out."
            )

    @property
    def terms(self) -> list[Term]:
        parts = {each.name: [(each.name, level) for level in each.contrasts] for each in self.variables}
        main = [Term((part,)) for of_variable in parts.values() for part in of_variable]
        return main + [Term(pair) for left, right in self.interactions for pair in product(parts[left], parts[right])]

    def matrix(self, data: pd.DataFrame, *, at_reference: Sequence[str] = ()) -> Floats:
        """The terms for each row, after moving the columns in `at_reference` to their reference."""
        blocks = {each.name: each.encode(data[each.name]) * (each.name not in at_reference) for each in self.variables}
        products = [
            (blocks[left][:, :, None] * blocks[right][:, None, :]).reshape(len(data), -1)
            for left, right in self.interactions
        ]
        return np.hstack([*blocks.values(), *products])


def is_factor(column: pd.Series) -> bool:
    return not pd.api.types.is_numeric_dtype(column)


def levels_of(column: pd.Series) -> tuple[Hashable, ...]:
    """The values present: in category order if there is one, else sorted, so that row order never matters."""
    present = column.dropna().unique().tolist()
    if isinstance(column.dtype, pd.CategoricalDtype):
        return tuple(sorted(present, key=column.cat.categories.get_loc))
    return tuple(sorted(present, key=str if is_factor(column) else None))


def code_variable(
    column: pd.Series, *, reference: Hashable = None, scores: Mapping[Hashable, float] | None = None
) -> Variable:
    """Code text and categories as a factor and numbers as a slope. The default reference is the first level, or 0."""
    name, levels = column.name, levels_of(column)
    if len(levels) == 1:
        raise InputError(
            f"Column '{name}' is {quoted(levels[0])} for everyone, so there is nothing to compare. "
            "Leave it out, or add people with another value."
        )
    if scores is None and not is_factor(column):
        if isinstance(reference, bool | np.bool_):
            reference = int(reference)
        return Variable(name, 0.0 if reference is None else number(f"The reference for '{name}'", reference))

    reference = levels[0] if reference is None else reference
    if reference not in levels:
        raise InputError(
            f"Nobody in column '{name}' is at the reference level {quoted(reference)}. Choose from {listed(levels)}."
        )
    if scores is None:
        return Variable(name, reference, levels=levels)
    if unscored := [level for level in levels if level not in scores]:
        raise InputError(f"Column '{name}' has no trend score for {listed(unscored)}. Give every level a score.")
    return Variable(name, reference, scores={key: number(f"The score of {quoted(key)}", scores[key]) for key in levels})
