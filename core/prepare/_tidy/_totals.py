"""Rows whose labels say that they are totals."""

import re
from collections.abc import Sequence
from itertools import combinations

import numpy as np

from ..._checks import listed
from ..._columns import Integers, Mask
from ..._labels import ALL
from ..._shared.totals import is_total, subtotals
from ..._shared.vocabulary import is_code, names
from .._question import Question
from ._cube import in_groups_of
from ._request import BLANK
from ._work import SHORT_OF, Work, answer, keeping, leaving_out

_OF_WHICH = re.compile(r"(?i)\W*(of which|of whom|dont|darunter|waarvan)\b")
# A total over these is a choice like any other, so it is asked about and not assumed.
_NEVER_ASSUMED = ("area", "period", "cause", "level", "factor")


def total_rows(work: Work, heading: str) -> Mask:
    """By its own label, or by the name beside its code."""
    role, labels = work.role_of(heading), work.cube[heading]
    spellings = work.spellings(heading)
    rows = labels.where(lambda label: spellings.get(label) == ALL or is_total(label))
    if not work.adds_up and role != "level":
        rows = rows | labels.among([BLANK])
    if is_code(heading) and role != "area":
        for twin in work.cube.twins(heading)[1:]:
            rows = rows | work.cube[twin].where(is_total)
    return rows


def one_spelling_of_each_sex(work: Work) -> list[Question]:
    if heading := work.roles.get("sex"):
        work.merge_spellings(heading, work.sexes)
    return []


def totals_for_unwanted_splits(work: Work) -> list[Question]:
    """Where a split is not wanted and the file has its total, that is the data."""
    for heading in work.keys:
        if work.stays(heading) or work.is_added(heading) or work.role_of(heading) in _NEVER_ASSUMED:
            continue
        total = total_rows(work, heading)
        if total.all() or not total.any():
            continue
        # The total still holds the parts that the user has left out.
        if work.adds_up and (work.was_thinned(heading) or not in_groups_of(work.strata(heading), total).all()):
            continue
        if _loses_most_areas(work, total):
            continue
        used = listed(dict.fromkeys(work.cube[heading].text[total]))
        work.leave_out(~total, f"for the parts of '{heading}', and used {used}")
    return []


def _loses_most_areas(work: Work, total: Mask) -> bool:
    """A blank that only a few areas have is no total of the rest."""
    area = work.roles.get("area")
    return area is not None and 2 * len(work.cube.labels_in(area, total)) < len(work.cube[area].present)


def without_totals(work: Work) -> list[Question]:
    if work.request.kind.figure == "relative_risk":
        return []
    _leave_out_marked(work)
    _leave_out_subtotals(work)
    _leave_out_of_which(work)
    keys = [key for key in work.keys if work.cube.varies(key)]
    if work.request.for_lookup:
        keys = [key for key in keys if key != work.roles.get("area")]
    totals = {key: rows for key in keys if (rows := total_rows(work, key)).any()}
    if not totals:
        return []
    # A bit for each column in which the row is a total.
    pattern = np.zeros(len(work.cube), dtype=np.intp)
    for place, rows in enumerate(totals.values()):
        pattern[rows] |= 1 << place
    patterns = np.flatnonzero(np.bincount(pattern)).tolist()
    over = {each: [key for place, key in enumerate(totals) if each >> place & 1] for each in patterns}

    repeats = np.zeros(len(work.cube), dtype=bool)
    for wide in sorted(patterns, key=int.bit_count):
        finer = [each for each in patterns if each != wide and each & wide == each]
        if not finer:
            continue
        strata = work.strata(*over[wide])
        parts = np.isin(pattern, finer) & ~repeats
        own = (pattern == wide) & in_groups_of(strata, parts)
        repeats |= own
        if question := _check_parts(work, over[wide], own, parts & in_groups_of(strata, own)):
            return [question]
    if rivals := _rival_splits(work, np.where(repeats, -1, pattern), over):
        return [_which_split(work, *rivals, totals)]
    labels = dict.fromkeys(label for key, rows in totals.items() for label in work.cube.labels_in(key, rows & repeats))
    work.leave_out(repeats, f"of totals ({listed(labels, most=4)})")
    return []


def _leave_out_marked(work: Work) -> None:
    """Rows marked 'Total' in the margin, whose labels do not say so themselves."""
    for heading in work.cube.labels:
        if not names("remark", heading):
            continue
        marked = work.cube[heading].where(is_total)
        if not marked.any():
            continue
        for key in work.keys:
            marked &= ~total_rows(work, key)
        if not marked.all():
            work.leave_out(marked, f"marked as totals in '{heading}'")


def _leave_out_subtotals(work: Work) -> None:
    for heading in work.keys:
        found = subtotals(work.cube[heading].present)
        if not found:
            continue
        labels, strata = work.cube[heading], work.strata(heading)
        repeats = np.zeros(len(work.cube), dtype=bool)
        for label, parts in found.items():
            repeats |= labels.among([label]) & in_groups_of(strata, labels.among(parts))
        work.leave_out(repeats, f"for {listed(found, most=4)}")


def _leave_out_of_which(work: Work) -> None:
    """'Of which: lung' is in the row above it too. As a cause it stays unless added up, as nested causes do."""
    if not work.adds_up:
        return
    for heading in work.keys:
        within = work.cube[heading].where(_OF_WHICH.match)
        if not within.any() or within.all():
            continue
        shown = listed(work.cube.labels_in(heading, within), most=3)
        if work.role_of(heading) == "cause" and not work.is_added(heading):
            work.cautions.append(f"{shown} in '{heading}' is part of another row. Do not add them up.")
        else:
            work.leave_out(within, f"for {shown}, which another row holds")


def _check_parts(work: Work, over: Sequence[str], own: Mask, parts: Mask) -> Question | None:
    """Parts that fall short of their total are said to. One sex beside everyone is asked about."""
    if len(over) > 1 or not own.any():
        return None
    cube, heading, role = work.cube, over[0], work.role_of(over[0])
    given = cube.labels_in(heading, parts)
    if role == "sex" and len(given) == 1 and len(cube[heading].present) == 2:
        return work.ask(heading, f"'{heading}' has everyone, and {listed(given)} alone. Which do you want?")
    if not work.adds_up:
        return None
    work.set_aside(heading, own)
    whole, summed = np.nansum(cube.amounts[own]), np.nansum(cube.amounts[parts])
    is_said = any(f"rows by '{heading}'" in caution for caution in work.cautions)
    if summed < SHORT_OF * whole and not is_said:
        label = cube.labels_in(heading, own)[0]
        work.cautions.append(
            f"The rows by '{heading}' hold only {summed / whole:.0%} of the file's own '{label}', which is left out."
        )
    return None


def _rival_splits(work: Work, pattern: Integers, over: dict[int, list[str]]) -> tuple[str, str] | None:
    """Two columns that each split the same people, while the other is a total. `pattern` is -1 in rows left out."""
    left = [each for each in over if (pattern == each).any()]
    for first, second in combinations(left, 2):
        only_first = [key for key in over[first] if key not in over[second]]
        only_second = [key for key in over[second] if key not in over[first]]
        strata = work.strata(*over[first], *over[second])
        if only_first and only_second and ((pattern == first) & in_groups_of(strata, pattern == second)).any():
            return only_first[0], only_second[0]
    return None


def _which_split(work: Work, first: str, second: str, totals: dict[str, Mask]) -> Question:
    actions = [
        keeping(f"By {wanted}", other, work.cube.labels_in(other, totals[other]))
        for wanted, other in ((first, second), (second, first))
    ]
    text = f"The file gives its figures by '{first}', and again by '{second}', but not by both. Which do you want?"
    return Question(first, text, actions=tuple(actions))


def about_blanks(work: Work) -> list[Question]:
    """A count with a blank label may be a total that nobody marked."""
    if not work.adds_up:
        return []
    for heading in work.keys:
        blank = work.cube[heading].among([BLANK])
        if blank.any() and not blank.all() and not work.is_answered("blank", heading) and not work.was_picked(heading):
            actions = (
                leaving_out("Totals: leave them out", heading, [BLANK]),
                answer("Not known: count them", f"blank {heading}"),
            )
            text = f"'{heading}' is blank in {work.cube.named(blank)}. Are those totals, or is it just not known?"
            return [work.ask(heading, text, *actions, several=True)]
    return []
