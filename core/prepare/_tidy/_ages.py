"""Reads the ages, and takes one set of bands where they overlap."""

import math
import re
from collections.abc import Sequence
from itertools import pairwise

import numpy as np
import pandas as pd

from ..._ages import Band
from ..._checks import listed
from ..._columns import Integers
from ..._labels import ALL, name_words
from ..._shared.totals import is_total
from ..._shared.vocabulary import names
from .._question import Option, Question
from ._bands import ages_in, any_overlap, finest_set, made_to_meet, read_age, widest_set
from ._cube import firsts, in_groups_of
from ._request import BLANK
from ._work import Work, answer, leaving_out

_UNKNOWN = re.compile(r"(?i)\b(unknown|unk|ns|not (stated|known|specified|recorded)|unspecified|missing)\b")
_INFANT = re.compile(r"(?i)\b(days?|weeks?|months?|neonatal|birth)\b")
_NOT_A_BAND = re.compile(r"(?i)standardi[sz]ed|adjusted|\b(median|mean|average)\b")
_EVERY_AGE = Band(0, math.inf)
_MOST_CODES = 25
_FEWEST_FIVE_YEAR_BANDS = 16
_OLD = 80
# An age after 98, and among the starts of bands a code for all ages or none known.
_CODE_99 = "99"
_CLOSE = 0.999


def read_ages(work: Work) -> list[Question]:
    if (heading := work.roles.get("age")) is None:
        return []
    # The bands' widths come from the whole file, whatever the filters have left.
    labels = work.cube[heading].values
    bands = {label: band for label in labels if (band := read_age(label))}
    numbers = sorted(int(label) for label in bands if label.isdigit())
    meaning = _meaning_of_numbers(work, heading) if _may_be_codes(heading, numbers, bands) else "years"
    if meaning is None:
        return [_years_or_codes(heading, numbers)]
    if meaning == "codes":
        work.extras.append(work.roles.pop("age"))
        return []
    respelt = _five_year_bands(bands) if meaning == "bands" else _from_starts(heading, numbers, bands)
    if respelt and _CODE_99 not in respelt and "98" not in bands:
        bands.pop(_CODE_99, None)
    if respelt := respelt or made_to_meet(bands):
        spelt = listed((band.label for band in sorted(respelt.values())), most=30)
        work.notes.append(f"The numbers in '{heading}' are read as the bands {spelt}.")
    work.ages = {label: ALL if band == _EVERY_AGE else band.label for label, band in (bands | respelt).items()}
    work.ages |= {label: ALL for label in labels if is_total(label)}
    if not bands:
        return []
    _leave_out_others(work, heading)
    _one_spelling_of_each_band(work, heading)
    return _about_unreadable(work, heading) or _one_set_of_bands(work, heading)


def _may_be_codes(heading: str, numbers: Sequence[int], bands: dict[str, Band]) -> bool:
    is_run = len(numbers) == len(bands) > 2 and numbers[0] <= 1 and numbers[-1] - numbers[0] < len(numbers)
    return is_run and numbers[-1] <= _MOST_CODES and name_words(heading) not in ("age years", "age in years")


def _meaning_of_numbers(work: Work, heading: str) -> str | None:
    """'years', 'bands' or 'codes', as far as the user's choices show."""
    if reply := work.request.answers.get(f"years {heading}"):
        return "bands" if reply == "bands" else "years"
    says_group = re.search(r"(gro?u?p|gp|band|cat\w*|code|id)\b", name_words(heading)) is not None
    if work.is_added(heading) or (says_group and work.was_picked(heading)):
        return "codes"
    if not says_group and ("age" in work.request.columns or work.was_picked(heading)):
        return "years"
    return None


def _years_or_codes(heading: str, numbers: Sequence[int]) -> Question:
    actions = [answer("Ages in years", f"years {heading}"), Option("Codes for groups", "columns", "age")]
    if numbers[-1] >= _FEWEST_FIVE_YEAR_BANDS:
        everyone = "0 is all ages, " if numbers[0] == 0 else ""
        label = f"Five-year bands: {everyone}1 is 0-4 and {numbers[-1]} is {5 * numbers[-1] - 5}+"
        actions.append(answer(label, f"years {heading}", "bands"))
    text = f"'{heading}' runs from {numbers[0]} to {numbers[-1]}. Are these ages in years, or codes for groups?"
    return Question(heading, text, actions=tuple(actions))


def _five_year_bands(codes: dict[str, Band]) -> dict[str, Band]:
    last = max(map(int, codes))
    bands = {code: Band(5 * code - 5, 5 * code) for code in range(1, last)}
    bands |= {0: _EVERY_AGE, last: Band(5 * last - 5, math.inf)}
    return {label: bands[int(label)] for label in codes}


def _from_starts(heading: str, numbers: Sequence[int], bands: dict[str, Band]) -> dict[str, Band]:
    """0, 5, 10 are the starts of bands, and so are a life table's 0, 1, 5, 10."""
    spans = [band for label, band in bands.items() if not label.isdigit() and band != _EVERY_AGE]
    if numbers and numbers[-1] == int(_CODE_99) and 98 not in numbers:
        numbers = numbers[:-1]
    if len(numbers) < 3 or any(band.stop < math.inf or band.start <= numbers[-1] for band in spans):
        return {}
    even = numbers[2:] if list(numbers[:3]) == [0, 1, 5] else numbers
    steps = {later - earlier for earlier, later in pairwise(even)}
    stops: dict[int, float] = {}
    if steps == {1}:
        if not spans and numbers[0] == 0 and numbers[-1] >= _OLD:
            stops = {numbers[-1]: math.inf}
    elif len(steps) == 1 or (all(step % 5 == 0 for step in steps) and names("age", heading)):
        last = min((band.start for band in spans), default=math.inf)
        stops = dict(zip(numbers, [*numbers[1:], last], strict=True))
    starts = {label: band.start for label, band in bands.items() if label.isdigit()}
    return {label: Band(start, stops[start]) for label, start in starts.items() if start in stops}


def _leave_out_others(work: Work, heading: str) -> None:
    """Standardised rows and averages, and days or months of life beside a band that holds them."""
    not_bands = work.cube[heading].where(_NOT_A_BAND.search)
    if not not_bands.all():
        work.leave_out(not_bands, f"whose '{heading}' is standardised or an average")
    labels = work.cube[heading]
    infant = labels.where(lambda label: label not in work.ages and _INFANT.search(label))
    if infant.any():
        first_years = labels.where(lambda label: re.match(r"0\b", work.ages.get(label, "")))
        repeats = infant & in_groups_of(work.strata(heading), first_years)
        work.leave_out(repeats, "for days or months of age, which the band from birth holds")


def _one_spelling_of_each_band(work: Work, heading: str) -> None:
    """'Under 5' beside '0-4' with the same figure is one row, given twice."""
    written = work.cube[heading]
    work.merge_spellings(heading, work.ages)
    if len(work.cube[heading].values) == len(written.values):
        return
    cells, amounts = work.strata(), work.cube.amounts
    original = firsts(cells)[cells]
    is_copy = (written.codes != written.codes[original]) & (amounts == amounts[original])
    work.leave_out(is_copy, f"for bands of '{heading}' that are given under two names")


def _about_unreadable(work: Work, heading: str) -> list[Question]:
    unread = [label for label in work.cube[heading].present if label not in work.ages]
    odd = [label for label in unread if label != BLANK and not _UNKNOWN.search(label)]
    if not odd or not work.cube.varies(heading) or work.is_answered("unknown", heading) or work.was_picked(heading):
        return []
    actions = (
        leaving_out("Leave them out", heading, odd),
        answer("Keep them, as of unknown age", f"unknown {heading}"),
    )
    text = f"{listed(odd, most=3)} in '{heading}' cannot be read as an age, and may repeat other rows."
    return [Question(heading, text, actions=actions)]


def _one_set_of_bands(work: Work, heading: str) -> list[Question]:
    if work.request.kind.figure == "relative_risk":
        return []
    labels = work.cube[heading]
    spelt = {code: work.ages.get(labels.values[code], "") for code in np.unique(labels.codes).tolist()}
    bands = {code: band for code, label in spelt.items() if (band := read_age(label))}
    if any_overlap(bands.values()) and not work.request.for_lookup:
        spare = np.zeros(len(work.cube), dtype=bool)
        for rows in _rows_with_the_same_bands(work, heading):
            own = {code: bands[code] for code in np.unique(labels.codes[rows]).tolist() if code in bands}
            used = _cover(work, heading, rows, own)
            if used is None:
                text = f"The bands in '{heading}' overlap, and no set of them covers all their ages once."
                return [work.ask(heading, f"{text} Which do you want?", several=True)]
            spare[rows] = np.isin(labels.codes[rows], list(set(own) - used))
        work.leave_out(spare, f"for bands of '{heading}' that overlap the ones used")
    if not work.adds_up and work.stays(heading):
        _all_ages_unless_bands_cover(work, heading)
    return []


def _rows_with_the_same_bands(work: Work, heading: str) -> list[Integers]:
    """Strata that have the same bands are settled together. A sum of random marks tells the sets apart."""
    labels, strata = work.cube[heading], work.strata(heading)
    marks = np.random.default_rng(0).integers(2**40, size=len(labels.values))
    sets = pd.factorize(np.bincount(strata, marks[labels.codes]))[0][strata]
    order = np.argsort(sets, kind="stable")
    return np.split(order, firsts(sets[order])[1:])


def _cover(work: Work, heading: str, rows: Integers, bands: dict[int, Band]) -> set[int] | None:
    """The finest bands that cover the most ages. None if people who are counted would be lost."""
    widest = widest_set(bands)
    if not work.adds_up:
        return widest
    labels = work.cube[heading]
    sums = np.bincount(labels.codes[rows], np.nan_to_num(work.cube.amounts[rows]), len(labels.values))
    if ages_in(bands[code] for code in widest) != ages_in(bands.values()):
        return None
    # Finer bands will do, if nobody is of the ages that they miss.
    finest = finest_set(bands)
    return finest if sums[list(finest)].sum() >= _CLOSE * sums[list(widest)].sum() else widest


def _all_ages_unless_bands_cover(work: Work, heading: str) -> None:
    """A share for women of 18 to 44 does not replace that for all women."""
    labels, strata = work.cube[heading], work.strata(heading)
    whole = labels.where(lambda label: work.ages.get(label) == ALL)
    is_open = labels.where(lambda label: work.ages.get(label, "").endswith("+"))
    covered = in_groups_of(strata, is_open) & in_groups_of(strata, ~is_open & ~whole)
    work.leave_out(~whole & ~covered & in_groups_of(strata, whole), "for some ages only, beside a figure for all ages")
