"""Which columns hold figures, and which of those the table is about."""

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from ..._checks import InputError, listed
from ..._labels import name_words
from ..._shared.exposure import level_meaning
from ..._shared.vocabulary import heading_words, holds, is_code, names, rank, sample
from .._question import Option, Question
from ._headings import AGE, Figure, read_heading
from ._numbers import is_mostly_numbers, read_numbers
from ._request import KINDS, Request

_FIGURES = ("count", "expected", "population", "life_expectancy", "share", "relative_risk", "baseline_risk", "value")
_ABOUT_A_FIGURE = ("lower", "upper", "error")
_NUMBERED_LABELS = ("area_code", "age", "period", "sex", "ethnicity", "deprivation", "indicator")
_LIMIT_WORDS = re.compile(
    r"\b(lower|upper|low|high|[lu](cl|ci|b|l)|c[il]|confidence|uncertainty|interval|limits?|bound|percent|95(pc)?|0|n[lu]?)(95(pc)?)?\b"
)
_NOT_THE_LEVEL = re.compile(r"\b(a?rr|a?or|a?hr|relative risk|share|prevalence|per ?cent|pct|proportion|of)\b")


def figure_headings(frame: pd.DataFrame, request: Request) -> list[str]:
    """The columns of amounts. Numbers that name something, such as years and codes, are labels."""
    kind = request.kind
    as_labels = {*request.filtered, *(name for role in kind.labels for name in request.columns.get(role, ()))}
    as_figures = {name for role in (kind.figure, *kind.companions) for name in request.columns.get(role, ())}
    return [
        heading
        for heading, column in frame.items()
        if heading in as_figures or (heading not in as_labels and _holds_amounts(heading, column))
    ]


def _holds_amounts(heading: str, column: pd.Series) -> bool:
    words = name_words(heading)
    if (
        re.search(r"\bcode\b", words)
        or is_code(heading)
        or column.dtype.kind in "bmM"
        or re.match(r"(age|year|month|sex|cause) (at|of)\b", words)
    ):
        return False
    is_wide = bool(read_heading(heading)[1]) or re.search(r"^age ?\d", words) is not None
    if is_wide and pd.api.types.is_numeric_dtype(column):
        return not names("area_code", heading)
    is_named = any(names(role, heading) for role in (*_FIGURES, "rate", *_ABOUT_A_FIGURE))
    if not pd.api.types.is_numeric_dtype(column):
        is_label = any(names(role, heading) for role in ("area_code", "remark")) or rank("age", heading) == 0
        return (is_named or is_wide) and not is_label and is_mostly_numbers(column)
    if is_named:
        return bool(column.notna().any())
    if column.isna().all() or names("remark", heading):
        return False
    if (column.dropna() % 1 != 0).any():
        return True
    is_a_place = len(words.split()) == 1 and names("area", heading)
    return not (is_a_place or any(names(role, heading) for role in _NUMBERED_LABELS) or holds("period", sample(column)))


def is_rate(words: str) -> bool:
    return names("rate", words)


def is_unnamed(figure: Figure) -> bool:
    """Whether its headings leave it to the rows to say what it is."""
    return not figure.stem or names("value", figure.stem)


def choose_main(frame: pd.DataFrame, figures: Sequence[Figure], request: Request) -> list[Figure] | Question:
    """The figure that the table is about, or several that are each a level or a cause."""
    kind = request.kind
    usable = [each for each in figures if not any(names(role, each.stem) for role in _ABOUT_A_FIGURE)]
    if kind.adds_up:
        usable = [each for each in usable if not is_rate(each.stem)]
    chosen = named_figures(figures, request.columns.get(kind.figure, ()))
    rates = [each.name for each in chosen if kind.adds_up and is_rate(each.stem)]
    if chosen and not rates and (kind.across or len(chosen) == 1):
        return chosen
    if kind.figure not in request.columns and (guess := _guess(frame, usable, request)):
        return guess

    options = tuple(Option(each.name, "columns", kind.figure, (each.name,)) for each in usable)
    rates = rates or [each.name for each in figures if kind.adds_up and not usable and is_rate(each.stem)]
    text = f"Which column holds the {kind.noun}?" if usable else f"No column holds the {kind.noun}."
    if rates:
        text = f"{listed(rates[:1])} is a rate or a percentage, which cannot be added up as a count. {text}"
    if not usable:
        text += " Download the table again with that column in it."
    elif kind.across and len(usable) > 1:
        text += f" If there is one for each {kind.across}, choose them all."
    column = rates[0] if rates else next(iter(usable[0].members)) if usable else str(frame.columns[0])
    return Question(column, text, options, several=kind.across is not None and len(usable) > 1)


def named_figures(figures: Sequence[Figure], wanted: Sequence[str]) -> list[Figure]:
    """Those named, as a whole or by some of their headings."""
    known = {name for each in figures for name in (each.name, *each.members)}
    if unknown := [name for name in wanted if name not in known]:
        raise InputError(f"There is no column {listed(unknown)}. Choose from {listed(each.name for each in figures)}.")
    found = []
    for figure in figures:
        members = {heading: labels for heading, labels in figure.members.items() if heading in wanted}
        if figure.name in wanted:
            found.append(figure)
        elif members:
            found.append(Figure(", ".join(members), figure.stem, members))
    return found


def _guess(frame: pd.DataFrame, usable: list[Figure], request: Request) -> list[Figure]:
    kind = request.kind
    taken = {name for role in kind.companions for name in request.columns.get(role, ())}
    usable = [each for each in usable if each.name not in taken]
    unnamed = [each for each in usable if is_unnamed(each)]
    if kind is KINDS["indicator"]:
        rates = [each for each in usable if is_rate(each.stem) or names("share", each.stem)]
        rates = [each for each in rates if "of total" not in name_words(each.stem)]
        candidates = unnamed or rates or usable
        return candidates if len(candidates) == 1 else []
    if not kind.adds_up:
        named = [each for each in usable if names(kind.figure, each.stem) and not names("baseline_risk", each.stem)]
        candidates = named or unnamed or [each for each in usable if not _is_a_count(each)]
        return candidates if len(candidates) == 1 or _are_levels(candidates) else []

    others = ("expected", "population") if kind.figure == "count" else ()
    usable = [each for each in usable if not any(names(role, each.stem) for role in others)]
    candidates = surest(kind.figure, usable)
    # Columns of ages beside a population are its detail. Beside deaths they may be deaths, or people.
    wide = [each for each in unnamed if each.dimensions and each not in candidates]
    is_detail = kind.figure == "population" and len(wide) == 1 and AGE in wide[0].dimensions
    candidates = wide if is_detail else [*candidates, *wide]
    if candidates and not any(map(is_unnamed, candidates)):
        return candidates if len(candidates) == 1 else []
    if kind.figure == "population":
        usable = [each for each in usable if not re.search(r"deaths|cases", name_words(each.stem))]
    candidates = candidates or unnamed or usable
    has_units = any(names("indicator", heading) for heading in frame) or any(each.dimensions for each in candidates)
    is_sure = len(candidates) == 1 and (has_units or _is_whole(frame, candidates[0]))
    return candidates if is_sure else []


def surest(role: str, figures: Sequence[Figure]) -> list[Figure]:
    ranks = [(place, each) for each in figures if (place := rank(role, each.stem)) is not None]
    best = min((place for place, _ in ranks), default=0)
    return [each for place, each in ranks if place == best]


def _is_a_count(figure: Figure) -> bool:
    return names("count", figure.stem) or names("population", figure.stem)


def _is_whole(frame: pd.DataFrame, figure: Figure) -> bool:
    return not any((np.nan_to_num(read_numbers(frame[heading]).values) % 1).any() for heading in figure.members)


def _are_levels(figures: Sequence[Figure]) -> bool:
    meanings = [level_meaning(each.stem) for each in figures]
    if None not in meanings:
        return len(set(meanings)) == len(meanings) > 0
    worded = [name_words(each.stem) for each in figures]
    return all(re.match(r"rr (?!crude|adj|unadj)", words) for words in worded)


def level_named(figure: Figure) -> str:
    """What a heading such as 'rr_current' calls its level."""
    spaced = re.sub(r"[_%,()]|\.(?!\d)", " ", figure.stem)
    return " ".join(re.sub(f"(?i){_NOT_THE_LEVEL.pattern}", " ", spaced).split()) or figure.name


def companion(role: str, main: Figure, figures: Sequence[Figure], request: Request, *, alone: bool) -> Figure | None:
    """The column that goes with `main` in that role. `alone` says that `main` is the only figure in use."""
    if role in request.columns:
        return next(iter(named_figures(figures, request.columns[role])), None)
    others = [each for each in figures if each.name != main.name]
    if role in ("lower", "upper"):
        return _limit(role, main, figures, alone=alone)
    plain = [each for each in others if not any(names(about, each.stem) for about in _ABOUT_A_FIGURE)]
    if role in ("population", "expected", "count"):
        plain = [each for each in plain if not is_rate(each.stem) and "standard" not in name_words(each.stem)]
    if role == "count":
        plain = [each for each in plain if not names("expected", each.stem)]
    fitting = surest(role, plain)
    alike = [each for each in fitting if each.dimensions == main.dimensions] or fitting
    return alike[0] if len(alike) == 1 else None


def _limit(side: str, main: Figure, figures: Sequence[Figure], *, alone: bool) -> Figure | None:
    """Limits are their figure's by name. Those with no name are the main value's, or else the figure's before them."""

    def bare(words: str) -> str:
        return " ".join(_LIMIT_WORDS.sub(" ", heading_words(words)).split())

    limits = [each for each in figures if names(side, each.stem) and not re.search(r"(?<!\d)(8\d|9[^5\D])", each.stem)]
    own = (bare(main.stem), bare(level_named(main)))
    if named := [each for each in limits if bare(each.stem) and bare(each.stem) in own]:
        return named[0]
    nameless = [each for each in limits if f"{own[0]} ".startswith(f"{bare(each.stem)} ".lstrip())]
    if not alone or not nameless:
        return None
    plain = [each for each in figures if not any(names(about, each.stem) for about in _ABOUT_A_FIGURE)]
    measures = [each for each in plain if not _is_a_count(each) or is_rate(each.stem)]
    if (
        len(nameless) == 1
        and not bare(nameless[0].stem)
        and (is_unnamed(main) or [each.stem for each in measures] in ([], [main.stem]))
    ):
        return nameless[0]
    for limit in nameless:
        before = [each for each in figures[: figures.index(limit)] if each in plain]
        if before and before[-1].stem == main.stem:
            return limit
    return None
