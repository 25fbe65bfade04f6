"""Reads the ages, and takes one set of bands where they overlap."""

import math
import re
from collections.abc import Callable, Sequence
from itertools import pairwise

import numpy as np
import pandas as pd

from ..._ages import OLDEST, Band, read_heading_band
from ..._checks import listed
from ..._labels import ALL, name_words
from ..._shared.totals import is_total
from ..._shared.vocabulary import rank
from .._question import Option, Question
from ._cube import firsts, in_groups_of
from ._request import BLANK
from ._work import Work, answer, leaving_out

_UNKNOWN = re.compile(r"(?i)\b(unknown|unk|ns|not (stated|known|specified|recorded)|unspecified|missing)\b")
_INFANT = re.compile(r"(?i)\b(days?|weeks?|months?|neonatal|birth)\b")
_STANDARDISED = re.compile(r"(?i)standardi[sz]ed|adjusted")
_MOST_CODES = 25
_OLD = 80
_CLOSE = 0.999


def read_age(label: str) -> Band | None:
    """As `read_heading_band`, and also as in 'Y_GE85', 'YEARS35-39' or 'Age at death, 35 to 39 years'."""
    words = re.sub(r"(?i)^age\b[^,\d]*[,:]\s*|^[\[(]|[\])]$", "", label).strip()
    words = re.sub(r"^Y_?GE(\d+)$", r"\1+", re.sub(r"^Y_?LT", "<", words))
    words = re.sub(r"(?i)^Y(?=\d)|(?<=\d)y$|(?<=-)Y(?=\d)", "", re.sub(r"(?<=\d)T(?=\d)", "-", words))
    return read_heading_band(words)


def read_ages(work: Work) -> list[Question]:
    if (heading := work.roles.get("age")) is None:
        return []
    # The bands' widths come from the whole file, whatever the filters have left.
    labels = work.cube[heading].values
    bands = {label: band for label in labels if (band := read_age(label))}
    numbers = sorted(int(label) for label in bands if label.isdigit())
    if _may_be_codes(heading, numbers, bands) and not work.is_answered("years", heading):
        actions = (answer("Ages in years", f"years {heading}"), Option("Codes for groups", "columns", "age"))
        text = f"'{heading}' runs from {numbers[0]} to {numbers[-1]}. Are these ages in years, or codes for groups?"
        return [Question(heading, text, actions=actions)]
    bands |= _bands_from_starts(work, heading, numbers, bands)
    work.ages = {label: ALL if band == Band(0, math.inf) else band.label for label, band in bands.items()}
    work.ages |= {label: ALL for label in labels if is_total(label)}
    if not bands:
        return []
    _leave_out_others(work, heading)
    odd = [label for label in work.cube[heading].present if label not in work.ages and label != BLANK]
    odd = [label for label in odd if not _UNKNOWN.search(label)]
    if odd and work.cube.varies(heading) and not work.is_answered("separate", heading) and not work.was_picked(heading):
        actions = (
            leaving_out("Leave them out", heading, odd),
            answer("Keep them, as of unknown age", f"separate {heading}"),
        )
        text = f"{listed(odd, most=3)} in '{heading}' cannot be read as an age, and may repeat other rows."
        return [Question(heading, text, actions=actions)]
    _one_set_of_bands(work, heading)
    return []


def _may_be_codes(heading: str, numbers: Sequence[int], bands: dict[str, Band]) -> bool:
    is_run = len(numbers) == len(bands) > 2 and numbers[0] <= 1 and numbers[-1] - numbers[0] < len(numbers)
    return is_run and numbers[-1] <= _MOST_CODES and name_words(heading) not in ("age years", "age in years")


def _bands_from_starts(work: Work, heading: str, numbers: Sequence[int], bands: dict[str, Band]) -> dict[str, Band]:
    """0, 5, 10 are the starts of bands, and so are a life table's 0, 1, 5, 10."""
    spans = [band for label, band in bands.items() if not label.isdigit()]
    if len(numbers) < 3 or any(band.stop < math.inf or band.start <= numbers[-1] for band in spans):
        return {}
    even = numbers[2:] if list(numbers[:3]) == [0, 1, 5] else numbers
    steps = {later - earlier for earlier, later in pairwise(even)}
    last = min((band.start for band in spans), default=math.inf)
    stops: dict[int, float]
    if steps == {1}:
        is_open = not spans and numbers[0] == 0 and numbers[-1] >= _OLD
        stops = {numbers[-1]: math.inf} if is_open else {}
    elif len(steps) == 1 or (all(step % 5 == 0 for step in steps) and rank("age", heading) is not None):
        stops = dict(zip(numbers, [*numbers[1:], last], strict=True))
    else:
        return {}
    read = {
        label: Band(band.start, stops[band.start])
        for label, band in bands.items()
        if label.isdigit() and band.start in stops
    }
    if read:
        spelt = listed((band.label for band in sorted(read.values())), most=30)
        work.notes.append(f"The numbers in '{heading}' are read as the bands {spelt}.")
    return read


def _leave_out_others(work: Work, heading: str) -> None:
    """Standardised rows, and days or months of life beside a band that holds them."""
    labels = work.cube[heading]
    standardised = labels.where(_STANDARDISED.search)
    if not standardised.all():
        work.leave_out(standardised, f"whose '{heading}' is standardised")
    labels = work.cube[heading]
    infant = labels.where(lambda label: label not in work.ages and _INFANT.search(label))
    if infant.any():
        first_years = labels.where(lambda label: re.match(r"0\b", work.ages.get(label, "")))
        repeats = infant & in_groups_of(work.cube.groups(work.keys_but(heading)), first_years)
        work.leave_out(repeats, "for days or months of age, which the band from birth holds")


def _one_set_of_bands(work: Work, heading: str) -> None:
    cube, labels = work.cube, work.cube[heading]
    bands = {code: read_age(work.ages[label]) for code, label in enumerate(labels.values) if label in work.ages}
    known = {code: band for code, band in bands.items() if band is not None and (labels.codes == code).any()}
    groups = cube.groups(work.keys_but(heading))
    if work.request.kind.figure == "relative_risk":
        return
    is_overlapping = any(first.overlaps(second) for first, second in pairwise(sorted(known.values())))
    if is_overlapping and not work.request.for_lookup:
        # Groups with the same bands are settled together.
        marks = np.random.default_rng(0).integers(2**40, size=len(labels.values))
        signature = pd.factorize(np.bincount(groups, marks[labels.codes]))[0][groups]
        order = np.argsort(signature, kind="stable")
        spare = np.zeros(len(cube), dtype=bool)
        for rows in np.split(order, firsts(signature[order])[1:]):
            sums = np.bincount(labels.codes[rows], np.nan_to_num(cube.amounts[rows]), len(labels.values))
            own = {code: known[code] for code in np.unique(labels.codes[rows]).tolist() if code in known}
            spare[rows] = np.isin(labels.codes[rows], list(set(own) - _cover(own, sums if work.adds_up else None)))
        work.leave_out(spare, f"for bands of '{heading}' that overlap the ones used")
    if not work.adds_up and work.stays(heading):
        _all_ages_unless_bands_cover(work, heading)


def _cover(bands: dict[int, Band], sums: np.ndarray | None) -> set[int]:
    """The finest bands that cover the most ages. Finer ones will do too, if nobody is of the ages that they miss."""
    widest = _best_chain(bands, lambda band: (min(band.stop, OLDEST + 1) - band.start, 1))
    finest = _best_chain(bands, lambda band: (1, min(band.stop, OLDEST + 1) - band.start))
    if sums is not None and sums[list(finest)].sum() >= _CLOSE * sums[list(widest)].sum():
        return finest
    return widest


def _best_chain(bands: dict[int, Band], worth: Callable[[Band], tuple[float, float]]) -> set[int]:
    """The bands of the greatest total worth, of which no two overlap."""
    chains: list[tuple[tuple[float, float], float, tuple[int, ...]]] = [((0, 0), 0, ())]
    for code, band in sorted(bands.items(), key=lambda item: (item[1].stop, item[1].start)):
        (first, second), _, before = max(chain for chain in chains if chain[1] <= band.start)
        gain = worth(band)
        chains.append(((first + gain[0], second + gain[1]), band.stop, (*before, code)))
    return set(max(chains)[2])


def _all_ages_unless_bands_cover(work: Work, heading: str) -> None:
    """A share for women of 18 to 44 does not replace that for all women."""
    labels, groups = work.cube[heading], work.cube.groups(work.keys_but(heading))
    whole = labels.where(lambda label: work.ages.get(label) == ALL)
    is_open = labels.where(lambda label: work.ages.get(label, "").endswith("+"))
    covered = in_groups_of(groups, is_open) & in_groups_of(groups, ~is_open & ~whole)
    work.leave_out(~whole & ~covered & in_groups_of(groups, whole), "for some ages only, beside a figure for all ages")
