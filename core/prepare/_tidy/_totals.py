"""Rows whose labels say that they are totals."""

import re
from collections.abc import Sequence
from itertools import combinations

import numpy as np

from ..._checks import listed
from ..._columns import Mask
from ..._labels import ALL
from ..._shared.icd import lies_within, read_codes
from ..._shared.totals import is_total, subtotals
from ..._shared.vocabulary import YEAR, is_code, names
from .._question import Question
from ._cube import in_groups_of
from ._request import BLANK
from ._work import Work, answer, keeping, leaving_out

_SHORT_OF = 0.99
# A total over these is a choice like any other, so it is asked about and not assumed.
_NEVER_ASSUMED = ("area", "period", "cause", "level", "factor")


def total_rows(work: Work, heading: str) -> Mask:
    """By its own label, or by the name beside its code."""
    role, labels = work.role_of(heading), work.cube[heading]
    spellings = {"sex": work.sexes, "age": work.ages}.get(role or "", {})
    rows = labels.where(lambda label: spellings.get(label) == ALL or is_total(label))
    if not work.adds_up and role != "level":
        rows = rows | labels.among([BLANK])
    if is_code(heading) and role != "area":
        for twin in work.cube.twins(heading)[1:]:
            rows = rows | work.cube[twin].where(is_total)
    return rows


def totals_for_unwanted_splits(work: Work) -> list[Question]:
    """Where a split is not wanted and the file has its total, that is the data."""
    for heading in work.keys:
        if work.stays(heading) or work.is_added(heading) or work.role_of(heading) in _NEVER_ASSUMED:
            continue
        total = total_rows(work, heading)
        if total.all() or not total.any():
            continue
        if not work.adds_up or in_groups_of(work.cube.groups(work.keys_but(heading)), total).all():
            used = listed(dict.fromkeys(work.cube[heading].text[total]))
            work.leave_out(~total, f"for the parts of '{heading}', and used {used}")
    return []


def without_totals(work: Work) -> list[Question]:
    if work.request.kind.figure == "relative_risk":
        return []
    _leave_out_marked(work)
    _leave_out_subtotals(work)
    keys = [key for key in work.keys if work.cube.varies(key)]
    if work.request.for_lookup:
        keys = [key for key in keys if key != work.roles.get("area")]
    totals = {key: rows for key in keys if (rows := total_rows(work, key)).any()}
    if not totals:
        return []
    # A bit for each column in which the row is a total.
    pattern = np.sum([rows.astype(np.int64) << place for place, rows in enumerate(totals.values())], axis=0)
    present = np.unique(pattern).tolist()
    over = {each: [key for place, key in enumerate(totals) if each >> place & 1] for each in present}

    repeats = np.zeros(len(work.cube), dtype=bool)
    for wide in sorted(present, key=int.bit_count):
        finer = [each for each in present if each != wide and each & wide == each]
        if finer:
            groups = work.cube.groups(work.keys_but(*over[wide]))
            parts = np.isin(pattern, finer) & ~repeats
            own = (pattern == wide) & in_groups_of(groups, parts)
            repeats |= own
            if question := _check_parts(work, over[wide], own, parts & in_groups_of(groups, own), totals):
                return [question]
    for first, second in combinations(np.unique(pattern[~repeats]).tolist(), 2):
        groups = work.cube.groups(work.keys_but(*over[first], *over[second]))
        if ((pattern == first) & ~repeats & in_groups_of(groups, (pattern == second) & ~repeats)).any():
            one, other = (
                next(key for key in over[a] if key not in over[b]) for a, b in ((first, second), (second, first))
            )
            return [_which_split(work, one, other, totals)]
    labels = dict.fromkeys(label for key, rows in totals.items() for label in work.cube[key].text[rows & repeats])
    work.leave_out(repeats, f"of totals ({listed(labels, most=4)})")
    return []


def _leave_out_marked(work: Work) -> None:
    """Rows marked 'Total' in the margin, whose labels do not say so themselves."""
    for heading in work.cube.labels:
        if names("remark", heading):
            marked = work.cube[heading].where(is_total)
            for key in work.keys if marked.any() else ():
                marked &= ~total_rows(work, key)
            if not marked.all():
                work.leave_out(marked, f"marked as totals in '{heading}'")


def _leave_out_subtotals(work: Work) -> None:
    for heading in work.keys:
        for label, parts in subtotals(work.cube[heading].present).items():
            labels, groups = work.cube[heading], work.cube.groups(work.keys_but(heading))
            work.leave_out(labels.among([label]) & in_groups_of(groups, labels.among(parts)), f"for '{label}'")


def _check_parts(work: Work, over: Sequence[str], own: Mask, parts: Mask, totals: dict[str, Mask]) -> Question | None:
    """Parts that fall short of their total are said to. One sex beside everyone is asked about."""
    heading, role = over[0], work.role_of(over[0])
    if len(over) > 1 or role == "cause" or not own.any():
        return None
    given = set(work.cube[heading].text[parts])
    if role == "sex" and len(given) == 1 and len(set(work.cube[heading].present)) == 2:
        return work.ask(heading, f"'{heading}' has everyone, and {listed(given)} alone. Which do you want?")
    whole, summed = (np.nansum(work.cube.amounts[rows]) for rows in (own, parts))
    if work.adds_up and summed < _SHORT_OF * whole:
        label = work.cube[heading].text[own & totals[heading]][0]
        caution = (
            f"The rows by '{heading}' hold only {summed / whole:.0%} of the file's own '{label}', which is left out."
        )
        if not any(f"rows by '{heading}'" in each for each in work.cautions):
            work.cautions.append(caution)
    return None


def _which_split(work: Work, first: str, second: str, totals: dict[str, Mask]) -> Question:
    actions = [
        keeping(f"By {wanted}", other, dict.fromkeys(work.cube[other].text[totals[other]]))
        for wanted, other in ((first, second), (second, first))
    ]
    text = f"The file gives its figures by '{first}', and again by '{second}', but not by both. Which do you want?"
    return Question(first, text, actions=tuple(actions))


def about_blanks(work: Work) -> list[Question]:
    """A count with a blank label may be a total that nobody marked."""
    for heading in work.keys if work.adds_up else ():
        blank = work.cube[heading].among([BLANK])
        if blank.any() and not blank.all() and not work.is_answered("blank", heading) and not work.was_picked(heading):
            actions = (
                leaving_out("Totals: leave them out", heading, [BLANK]),
                answer("Not known: count them", f"blank {heading}"),
            )
            text = f"'{heading}' is blank in {work.cube.named(blank)}. Are those totals, or is it just not known?"
            return [work.ask(heading, text, *actions, several=True)]
    return []


def separate_periods(work: Work) -> list[Question]:
    """Counts for 2018-2020 beside 2019, or for rolling periods, hold the same events."""
    heading = work.roles.get("period")
    if heading is None or not work.adds_up:
        return []
    spans = sorted(span for label in work.cube[heading].present if (span := _years(label)))
    if any(later[0] <= earlier[1] and later != earlier for earlier, later in combinations(spans, 2)):
        text = f"The periods in '{heading}' overlap, so they cannot all be counted. Which do you want?"
        return [work.ask(heading, text, several=True)]
    return []


def _years(label: str) -> tuple[int, int] | None:
    """First and last year. A financial year, such as 2019/20, is one."""
    found = re.fullmatch(rf"({YEAR})(?:\s*([-–/]|to)\s*({YEAR}|\d\d))?", label)
    if found is None:
        return None
    first = int(found[1])
    last = first if found[3] is None else first + (int(found[3]) - first) % 100
    is_one_year = (
        found[3] is not None and len(found[3]) == 2 and (last == first + 1 or int(found[3]) <= 12 < last - first)
    )
    return (first, first) if is_one_year or found[2] == "/" else (first, last)


def widest_causes(work: Work) -> list[Question]:
    """Causes that are added up lose those inside another. Otherwise they all stay, for the relative risks to choose."""
    heading = work.roles.get("cause")
    if heading is None or not work.adds_up:
        return []
    codes = {label: read_codes(work.codes[label]) for label in work.cube[heading].present if label in work.codes}
    inside: dict[str, list[str]] = {}
    wholes: list[str] = []
    covered = 0
    for label in sorted(codes, key=lambda label: (-codes[label].bit_count(), label)):
        if codes[label] & covered:
            holder = next((whole for whole in wholes if lies_within(codes[label], codes[whole])), None)
            if holder is not None:
                inside.setdefault(holder, []).append(label)
                continue
            if work.is_added(heading) and not work.is_answered("separate", heading):
                other = next(whole for whole in wholes if codes[label] & codes[whole])
                if not _are_five_characters(work.codes[label], work.codes[other]):
                    text = f"'{label}' and '{other}' have ICD-10 codes in common, so adding them counts some twice."
                    actions = [leaving_out(f"Leave out {each}", heading, [each]) for each in (label, other)]
                    return [
                        Question(heading, text, actions=(*actions, answer("Add them anyway", f"separate {heading}")))
                    ]
        wholes.append(label)
        covered |= codes[label]
    inside = {
        whole: nested
        for whole, parts in inside.items()
        if (nested := [part for part in parts if not _are_five_characters(work.codes[part], work.codes[whole])])
    }
    if inside and not work.is_added(heading):
        work.notes.append(
            f"Some causes lie inside others, such as those in {listed(inside, most=1)}. Do not add them up."
        )
    elif inside:
        labels, groups = work.cube[heading], work.cube.groups(work.keys_but(heading))
        repeats = np.zeros(len(work.cube), dtype=bool)
        for whole, parts in inside.items():
            repeats |= labels.among(parts) & in_groups_of(groups, labels.among([whole]))
        work.leave_out(repeats, "for causes that lie inside another")
    return []


def _are_five_characters(*codes: str) -> bool:
    """Codes are compared to four characters, at which C34.10 and C34.11 are the same."""
    return all(re.fullmatch(r"[A-Z]\d\d\.?\d\d", code) for code in codes)
