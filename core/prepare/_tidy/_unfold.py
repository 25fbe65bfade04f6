"""Turns columns of figures into rows."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..._checks import listed
from ..._columns import Floats
from ..._shared.vocabulary import names
from .._question import Option, Question
from ._cube import Cube, Labels
from ._figures import companion, level_named
from ._headings import Figure
from ._numbers import codes_for_no_data, read_numbers
from ._request import Request, label_of
from ._work import answer

ACROSS = "Column of figures"

_MOST_CODES = 30
_MOSTLY = 0.9


@dataclass(frozen=True)
class Slab:
    """One column of the main figure, the labels that its heading stands for, and its heading in every role."""

    labels: Mapping[str, str]
    headings: Mapping[str, str]


def slabs_of(main: Sequence[Figure], figures: Sequence[Figure], request: Request, notes: list[str]) -> list[Slab]:
    slabs = []
    for figure in main:
        beside = {
            role: companion(role, figure, figures, request, alone=len(main) == 1) for role in request.kind.companions
        }
        by_labels = {
            role: {frozenset(labels.items()): heading for heading, labels in other.members.items()}
            for role, other in beside.items()
            if other is not None
        }
        for heading, labels in figure.members.items():
            key = frozenset(labels.items())
            headings = {role: found[key] for role, found in by_labels.items() if key in found}
            across = {ACROSS: level_named(figure)} if len(main) > 1 else {}
            slabs.append(Slab(labels | across, {request.kind.figure: heading} | headings))
        used = {role for slab in slabs for role in slab.headings}
        notes += [
            f"'{other.name}' is not used, because it is not split in the same way as '{figure.name}'."
            for role, other in beside.items()
            if other is not None and role not in used
        ]
    return slabs


def unfold(
    frame: pd.DataFrame, slabs: Sequence[Slab], figures: Sequence[Figure], request: Request, notes: list[str]
) -> Cube | Question:
    """A row for each row of `frame` and each slab."""
    read: dict[str, Floats] = {}
    for heading in dict.fromkeys(heading for slab in slabs for heading in slab.headings.values()):
        numbers = read_numbers(frame[heading], request.missing.get(heading, ()))
        if numbers.unreadable:
            return _about_text(frame[heading], numbers.unreadable)
        read[heading] = numbers.values
    nothing = np.full(len(frame), np.nan)
    amounts = {}
    for role in dict.fromkeys(role for slab in slabs for role in slab.headings):
        headings = [slab.headings.get(role, "") for slab in slabs]
        values = _without_codes(
            np.concatenate([read.get(each, nothing) for each in headings]), headings, request, notes
        )
        if isinstance(values, Question):
            return values
        amounts[role] = values

    labels = {}
    for heading in _label_headings(frame, figures, read):
        own = Labels.of(frame[heading])
        labels[heading] = Labels(np.tile(own.codes, len(slabs)), own.values)
    for name in dict.fromkeys(name for slab in slabs for name in slab.labels):
        own = Labels.of(pd.Series([slab.labels.get(name, "Total") for slab in slabs]))
        labels[name if name not in frame else f"{name} in the headings"] = Labels(
            own.codes.repeat(len(frame)), own.values
        )
    rows = np.tile(np.arange(1, len(frame) + 1), len(slabs))
    return Cube(labels, _with_sound_limits(amounts, slabs, notes), rows)


def _label_headings(frame: pd.DataFrame, figures: Sequence[Figure], used: Mapping[str, Floats]) -> list[str]:
    """Every column but the figures. A few whole numbers under a heading that names none may be codes for groups."""
    amounts = {heading for figure in figures for heading in figure.members}
    about = ("count", "population", "expected", "share", "rate", "value", "lower", "upper", "error")
    for figure in figures:
        if figure.dimensions or figure.name in used or any(names(role, figure.name) for role in about):
            continue
        column = pd.to_numeric(frame[figure.name], errors="coerce").dropna()
        if column.nunique() <= min(_MOST_CODES, len(column) / 2) and not (column % 1).any():
            amounts.remove(figure.name)
    return [heading for heading in frame if heading not in amounts and frame[heading].notna().any()]


def _about_text(column: pd.Series, unreadable: Sequence[str]) -> Question:
    heading, rows = str(column.name), np.flatnonzero(Labels.of(column).among(unreadable)) + 1
    text = (
        f"'{heading}' has {listed(unreadable, most=3)} where a number should be (row {listed(rows.tolist(), most=3)}). "
        "Does that mean no data? If not, correct it in the file."
    )
    return Question(heading, text, actions=(Option("It means no data", "missing", heading, tuple(unreadable)),))


def _without_codes(values: Floats, headings: Sequence[str], request: Request, notes: list[str]) -> Floats | Question:
    sure, possible = codes_for_no_data(values)
    if request.kind.figure != "value":
        # Only an indicator can be below zero, or as large as any code.
        sure, possible = [*sure, *(code for code in possible if code < 0)], [code for code in possible if code > 0]
    if sure:
        notes.append(f"Took {listed(sure)} in {listed(dict.fromkeys(headings), most=3)} as codes for no data.")
    if possible and f"real {headings[0]}" not in request.answers:
        heading = headings[int(np.flatnonzero(np.isin(values, possible))[0]) * len(headings) // len(values)]
        actions = (
            Option("It means no data", "missing", heading, tuple(map(label_of, possible))),
            answer("It is a real figure", f"real {headings[0]}"),
        )
        return Question(heading, f"'{heading}' has {listed(possible)}, far from the rest. What is it?", actions=actions)
    return np.where(np.isin(values, sure), np.nan, values) if sure else values


def _with_sound_limits(amounts: dict[str, Floats], slabs: Sequence[Slab], notes: list[str]) -> dict[str, Floats]:
    """Limits come in pairs, and those that do not lie either side of the figure are another figure's."""
    rest = {role: values for role, values in amounts.items() if role not in ("lower", "upper")}
    if "lower" not in amounts or "upper" not in amounts:
        return rest
    value, lower, upper = next(iter(amounts.values())), amounts["lower"], amounts["upper"]
    given = ~np.isnan(value + lower + upper)
    if ((lower <= value) & (value <= upper)).sum() >= _MOSTLY * given.sum():
        return amounts
    first = next(slab.headings for slab in slabs if "lower" in slab.headings)
    notes.append(f"'{first['lower']}' and its upper limit are not used: they do not lie either side of the figure.")
    return rest
