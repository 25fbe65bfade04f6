"""Rows that no label marks as totals, but that equal the sum of others. That may be chance, so it is asked about."""

import re
from collections.abc import Sequence

import numpy as np

from ..._checks import listed
from ..._columns import Floats
from ..._shared.areas import UK_CODE
from .._question import Question
from ._areas import area_names, likely_wholes
from ._work import Work, answer, keeping

# A suppressed count is usually under ten, and rounded parts miss their total by a little.
_MOST_HIDDEN = 10
_ROUNDING = 0.002
_MOST_TIERS = 4
_MOST_FOR_SUBSETS = 28
_FEW = 6
_CHANCE = 0.2


def about_sums(work: Work) -> list[Question]:
    for heading in work.keys if work.adds_up else ():
        if not work.cube.varies(heading) or work.is_answered("separate", heading) or _labels_are_sure(work, heading):
            continue
        suspects = _by_arithmetic(work, heading)
        is_exact = bool(suspects)
        if work.role_of(heading) == "cause" and _leave_out_named_wholes(work, heading, suspects):
            return about_sums(work)
        suspects = suspects or _by_name(work, heading)
        if not suspects:
            continue
        names = area_names(work) if work.role_of(heading) == "area" else {}
        shown = listed([names.get(label, label) for label in suspects], most=3)
        found = "equals the sum of other rows" if is_exact else "may hold some of the other rows"
        about = f"total {heading} {suspects[0]}"
        if about in work.request.answers:
            work.leave_out(work.cube[heading].among(suspects), f"for {shown}, which you said to be a total")
            return about_sums(work)
        if work.was_picked(heading):
            work.cautions.append(f"{shown} in '{work.shown(heading)}' {found}. If it is a total, it is counted twice.")
            continue
        actions = (
            answer("It is a total: leave it out", about),
            keeping("Use it alone", heading, suspects),
            answer("It is separate: count them all", f"separate {heading}"),
        )
        text = f"{shown} in '{work.shown(heading)}' {found}. Is it a total?"
        return [work.ask(work.shown(heading), text, *actions, several=True)]
    return []


def _labels_are_sure(work: Work, heading: str) -> bool:
    role, present = work.role_of(heading), work.cube[heading].present
    if role == "area":
        return all(map(UK_CODE.fullmatch, present))
    if role == "sex":
        return all(work.sexes[label] in ("Male", "Female", "All") for label in present)
    if role == "cause":
        return sum(label in work.codes for label in present) > len(present) / 2
    if role == "period":
        return all(re.search(r"\d", label) for label in present)
    return role == "age" and any(work.ages.get(label, "All") != "All" for label in present)


def _by_name(work: Work, heading: str) -> list[str]:
    if work.role_of(heading) == "area":
        return likely_wholes(work)
    present = work.cube[heading].present
    if work.role_of(heading) == "cause" and not work.is_added(heading):
        return []
    named = [label for label in present if re.search(r"(?i)^(all|any)\b(?! other)|\b(sub-?)?total\b", label)]
    return named if len(named) < len(present) else []


def _leave_out_named_wholes(work: Work, heading: str, suspects: Sequence[str]) -> bool:
    """'Diabetes' is sure to be a total if it equals 'Diabetes type 1' and 'Diabetes type 2' together."""
    sums = {label: amount for label, (_, amount) in work.cube.tally(heading).items()}
    for label in sums if len(sums) < 1000 else suspects:
        parts = [amount for other, amount in sums.items() if other.startswith(f"{label} ")]
        if len(parts) > 1 and np.isclose(np.nansum(parts), sums[label], rtol=_ROUNDING):
            work.leave_out(work.cube[heading].among([label]), f"for '{label}', the sum of its kinds")
            return True
    return False


def _by_arithmetic(work: Work, heading: str) -> list[str]:
    cube, labels = work.cube, work.cube[heading]
    codes = np.flatnonzero(np.bincount(labels.codes))
    strata = cube.groups(work.keys_but(heading))
    # Under random weights, two sums agree only if they do in every stratum.
    weights = np.random.default_rng(0).uniform(1, 2, strata.max() + 1)[strata]
    hidden = int(np.isnan(cube.amounts).sum())
    counts = np.nan_to_num(cube.amounts)
    plain, mixed = (np.bincount(labels.codes, each)[codes].astype(float) for each in (counts, counts * weights))
    found = _the_whole(plain, _MOST_HIDDEN * hidden)
    evidence = int(strata.max()) + 1
    if "population" in cube.figures and work.role_of(heading) != "cause" and work.request.kind.figure == "count":
        people = np.bincount(labels.codes, np.nan_to_num(cube.figures["population"]) * weights)[codes]
        if people.all() and np.ptp(people) > 0:
            mixed, evidence = people + (0 if hidden else np.pi * mixed), evidence + 1
    found = found or _some_wholes(mixed, chance=1 / max(plain.max(), 1) if evidence == 1 else 0)
    return [labels.values[codes[place]] for place in found]


def _the_whole(sums: Floats, hidden: float) -> list[int]:
    """The largest, if it is as large as the rest together."""
    top = int(sums.argmax())
    rest, slack = sums.sum() - sums[top], np.floor(_ROUNDING * sums[top]) + 1e-9 * sums[top]
    is_whole = (sums > 0).sum() + (hidden > 0) > 2 and -slack <= sums[top] - rest <= slack + min(hidden, rest)
    return [top] if is_whole else []


def _some_wholes(sums: Floats, *, chance: float) -> list[int]:
    """Parents at several levels, or of only some rows. `chance` is that of one sum meeting another by luck."""
    size, order = len(sums), np.argsort(-sums, kind="stable")
    ranked, slack = sums[order], 1e-11 * sums.max()
    if (sums > 0).sum() < 3 or ranked[0] == ranked[-1]:
        return []
    if any(abs(tiers * ranked[0] - sums.sum()) <= slack for tiers in range(2, min(_MOST_TIERS + 1, size - 1))):
        return [int(order[0])]
    if size <= _MOST_FOR_SUBSETS and (size <= _FEW or 2.0**size * chance < _CHANCE):
        return [int(order[place]) for place in range(size - 2) if _is_a_sum(ranked[place], ranked[place + 1 :], slack)]
    halves = np.flatnonzero(np.abs(2 * ranked.cumsum() - sums.sum()) <= slack)
    if len(halves) and halves[0] + 1 <= size / 3:
        return [int(place) for place in order[: halves[0] + 1]]
    return _beside_their_parts(sums, slack, chance)


def _is_a_sum(whole: float, others: Floats, slack: float) -> bool:
    """Whether two or more of `others` add up to it, found by meeting in the middle."""
    parts = others[(others > 0) & (others < whole - slack)]
    sides = []
    for half in (parts[::2], parts[1::2]):
        reached = np.zeros(1)
        for part in half:
            reached = np.concatenate([reached, reached + part])
        sides.append(np.sort(reached))
    nearest = np.searchsorted(sides[1], whole - sides[0] - slack).clip(max=len(sides[1]) - 1)
    return bool(whole > 0 and (np.abs(sides[0] + sides[1][nearest] - whole) <= slack).any())


def _beside_their_parts(sums: Floats, slack: float, chance: float) -> list[int]:
    """Rows that equal a run of those just after them, or just before. By luck a few would, so those prove nothing."""
    for direction in (1, -1):
        ordered = sums[::direction]
        running = ordered.cumsum()
        end = np.searchsorted(running, running + ordered - slack).clip(max=len(sums) - 1)
        length = end - np.arange(len(sums))
        is_sum = (np.abs(running[end] - running - ordered) <= slack) & (length > 1) & (ordered > 0)
        is_sum &= np.roll(ordered, -1) > 0
        if is_sum.any() and (chance == 0 or (length[is_sum].sum() > len(sums) / 2)):
            return [int(place) for place in np.arange(len(sums))[::direction][is_sum]]
    return []
