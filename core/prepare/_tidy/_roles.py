"""Which column holds the areas, the sexes, the ages and so on."""

import re

import numpy as np

from ..._checks import InputError, listed
from ..._labels import name_words
from ..._shared.icd import codes_in_label, read_codes
from ..._shared.totals import is_total
from ..._shared.vocabulary import holds, is_code, names, rank, sex_of
from ._cube import Cube, Labels, firsts
from ._headings import BAND, TOTAL
from ._request import BLANK
from ._unfold import ACROSS
from ._work import Work

_WORDS = {"group": ("ethnicity", "deprivation")}
_SAMPLED = 300


def find_roles(work: Work) -> None:
    request, cube = work.request, work.cube
    for role in request.kind.labels:
        for heading in request.columns.get(role, ())[:1]:
            if heading not in cube.labels:
                raise InputError(f"There is no column '{heading}' for the {role}. Choose from {listed(cube.labels)}.")
            work.roles[role] = heading
    if ACROSS in cube.labels and request.kind.across and ACROSS not in work.roles.values():
        work.roles.setdefault(request.kind.across, ACROSS)
    for role in ("sex", "age", "period", "codes", "cause", "factor", "level", "group", "area"):
        if role in request.kind.labels and role not in request.columns and role not in work.roles:
            free = [each for each in cube.labels if each not in work.roles.values() and each != BAND]
            free = [each for each in free if not names("remark", each)]
            if guess := _area(cube, free) if role == "area" else _best(cube, role, free, work):
                work.roles[role] = guess
    _mark_blank_totals(work)
    _complete_areas(work)
    _complete_causes(work)
    if "sex" in work.roles:
        sexes = work.cube[work.roles["sex"]]
        work.sexes = {value: sex_of(value) for value in sexes.values}


def _values(cube: Cube, heading: str) -> list[str]:
    return [value for value in cube[heading].values[:_SAMPLED] if value != BLANK]


def _best(cube: Cube, role: str, free: list[str], work: Work) -> str | None:
    """Values that show the role count for most; then a heading's own words; then names over codes."""
    scores = {}
    for heading in free:
        values = _values(cube, heading)
        places = [place for word in _WORDS.get(role, (role,)) if (place := rank(word, heading)) is not None]
        is_shown = holds(role, values)
        if role == "codes":
            are_codes = sum(read_codes(value) != 0 for value in values) > len(values) / 2
            has_causes = any(names("cause", other) for other in free)
            is_shown = are_codes and bool(is_shown or places or (has_causes and is_code(heading)))
            places = places if is_shown else []
        if role == "period" and not is_shown and names("age", heading):
            continue
        if role == "cause" and not is_shown and (is_code(heading) and "codes" in work.roles):
            continue
        if role == "cause" and work.request.kind.figure == "share" and not places:
            continue
        if role == "level" and not is_shown and places and (places[0] > 0 and names("area", heading)):
            continue
        if is_shown or places:
            scores[heading] = (not is_shown, min(places, default=9), is_code(heading), -len(cube[heading].values))
    if role == "period":
        # The finest of them may be a month or a date, which is asked about beside the year.
        return min(scores, key=lambda heading: scores[heading][:3], default=None)
    return min(scores, key=scores.__getitem__, default=None)


def _area(cube: Cube, free: list[str]) -> str | None:
    """The finest areas, by their codes unless a column of names is finer."""
    free = [each for each in free if "parent" not in name_words(each) and not names("indicator", each)]
    official = [each for each in free if holds("area_code", _values(cube, each))]
    codes = official or [each for each in free if names("area_code", each)]
    named = [each for each in _place_names(cube, free) if each not in codes]
    code, name = (max(each, key=lambda heading: len(cube[heading].values), default=None) for each in (codes, named))
    if code is None or name is None or official:
        return code or name
    coded = cube.only(~cube[code].among([BLANK]))
    return code if 1.2 * coded.count([code]) >= coded.count([name]) else name


def _place_names(cube: Cube, headings: list[str]) -> list[str]:
    """Longer names first, so that Alabama comes before AL."""
    found = [each for each in headings if names("area", each) and not is_code(each)]
    found = [each for each in found if not re.search(r"\b(type|level|geo ?location)\b", name_words(each))]
    return sorted(found, key=lambda heading: -np.mean([len(value) for value in cube[heading].values[:_SAMPLED]]))


def _mark_blank_totals(work: Work) -> None:
    """A blank is a total where its row is marked as one, as under 'Notes' or in the label beside it."""
    cube = work.cube
    marked = np.zeros(len(cube), dtype=bool)
    if not any(BLANK in labels.values for labels in cube.labels.values()):
        return
    for heading, labels in cube.labels.items():
        if names("remark", heading) or cube.varies(heading):
            marked |= labels.where(lambda value: re.fullmatch(r"(?i)(grand |sub-?)?totals?", value))
    for heading, labels in cube.labels.items():
        blank = labels.among([BLANK])
        if not names("remark", heading) and (blank & marked).any() and not blank.all():
            work.cube = work.cube.with_labels(heading, labels.marked(blank & marked, TOTAL))


def _complete_areas(work: Work) -> None:
    """Finds the names beside the codes. An area with no code goes by its name, and namesakes get their state's."""
    if (area := work.roles.get("area")) is None:
        return
    cube = work.cube
    free = [each for each in cube.labels if each not in work.roles.values() and "parent" not in name_words(each)]
    places = _place_names(cube, free)
    if is_code(area) or names("area_code", area) or holds("area_code", _values(cube, area)):
        work.area_names = max(places, key=lambda heading: len(cube[heading].values), default=None)
    if work.area_names:
        name = cube[work.area_names]
        by_name = cube[area].among([BLANK]) | name.where(is_total)
        work.uncoded = set(name.text[cube[area].among([BLANK])]) if by_name.any() else set()
        if by_name.any():
            both = Labels(np.where(by_name, name.codes + len(cube[area].values), cube[area].codes), ())
            work.cube = cube.with_labels(area, both.spelt([*cube[area].values, *name.values]))
        return
    states = [each for each in places if re.search(r"\b(state|province|stname)\b", name_words(each))]
    real = cube.only(~cube[area].where(is_total))
    if states and not real.decides(area, states[0]):
        groups = cube.groups([area, states[0]])
        first = firsts(groups)
        pairs = zip(cube[area].text[first], cube[states[0]].text[first], strict=True)
        spellings = [own if is_total(own) else f"{own}, {state}" for own, state in pairs]
        work.cube = cube.with_labels(area, Labels(groups, ()).spelt(spellings))
        work.notes.append(f"Some names in '{area}' repeat, so each has its '{states[0]}' added.")


def _complete_causes(work: Work) -> None:
    """Codes stand in for the causes' names, or are found inside them."""
    if "codes" in work.roles:
        work.roles.setdefault("cause", work.roles["codes"])
    if (cause := work.roles.get("cause")) is None or "codes" not in work.request.kind.labels:
        return
    cube = work.cube
    codes = cube[work.roles["codes"]] if "codes" in work.roles else None
    if codes is not None and not cube.decides(cause, work.roles["codes"]) and work.adds_up:
        # Two codes may share a name, and are still two causes.
        groups = cube.groups([cause, work.roles["codes"]])
        first = firsts(groups)
        pairs = list(zip(cube[cause].text[first], codes.text[first], strict=True))
        uses = np.bincount(cube[cause].codes[first])[cube[cause].codes[first]]
        spellings = [
            name if times == 1 else f"{name} ({code})" for (name, code), times in zip(pairs, uses, strict=True)
        ]
        work.cube = cube = cube.with_labels(cause, Labels(groups, ()).spelt(spellings))
    first = firsts(cube.groups([cause]))
    given = codes.text[first] if codes is not None else [BLANK] * len(first)
    for name, code in zip(cube[cause].text[first], given, strict=True):
        if found := (code if code != BLANK and read_codes(code) else codes_in_label(name)):
            work.codes[name] = found
