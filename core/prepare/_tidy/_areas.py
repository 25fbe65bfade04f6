"""Leaves out the areas that hold others, and asks about those that may."""

import re

import numpy as np

from ..._checks import listed
from ..._labels import name_words
from ..._shared.areas import UK_CODE, is_nation, is_union, parent_areas, unranked_kinds
from ..._shared.totals import is_total
from ..._shared.vocabulary import names
from .._question import Option, Question
from ._cube import firsts
from ._request import BLANK
from ._work import Work, answer, leaving_out

_SHORT_OF = 0.99
_AREA = "area|geography|geo|location|loc|region|spatial dim"


def area_names(work: Work) -> dict[str, str]:
    """Each area's name, or its own label where there is none."""
    area = work.roles["area"]
    first = firsts(work.cube.groups([area]))
    named = zip(work.cube[area].text[first], work.cube[work.area_names or area].text[first], strict=True)
    return {code: code if name == BLANK else name for code, name in named}


def without_parents(work: Work) -> list[Question]:
    area = work.roles.get("area")
    if area is None or work.request.for_lookup or not work.cube.varies(area):
        return []
    if not work.stays(area) and not work.is_added(area):
        return []
    named = area_names(work)
    parents = parent_areas(named) | _named_as_parents(work, named)
    unions = {code for code, name in named.items() if is_union(name) and not UK_CODE.fullmatch(code)}
    # Districts may be called Europe or Middle East too, so a coded area needs a list of countries around it.
    is_worldwide = any(name_words(name) in ("world", "global") for name in named.values())
    parents |= {code for code in unions if is_worldwide or code in work.uncoded}
    if parents and len(parents) < len(named):
        _leave_out(work, parents, named)
    return _about_uncoded(work) or _about_kinds(work)


def _named_as_parents(work: Work, named: dict[str, str]) -> set[str]:
    """Areas that another area's row gives as its parent, region or country."""
    cube, area = work.cube, work.roles["area"]
    found = set()
    first = firsts(cube.groups([area]))
    for heading in cube.labels:
        is_wider = "parent" in name_words(heading) or names("area", heading) or names("area_code", heading)
        if heading in (area, work.area_names) or not is_wider or not cube.decides(area, heading):
            continue
        holder = dict(zip(cube[area].text[first], cube[heading].text[first], strict=True))
        held = {value for code, value in holder.items() if value not in (code, named[code])}
        # A name must be on its own row or have a blank there: Washington County is not the state of Washington.
        for code, name in named.items():
            is_its_own = holder[code] in (code, name, BLANK) or is_total(holder[code])
            is_explicit = "parent" in name_words(heading) and code in held
            is_numbered = code.isdigit() and len(code) <= 3
            if not is_numbered and (is_explicit or (is_its_own and (name in held or code in held))):
                found.add(code)
    # A namesake with a code of its own, such as the District of Columbia, is a part like the rest.
    return found if work.area_names is None else {code for code in found if not _is_fips_county(code)}


def _is_fips_county(code: str) -> bool:
    return code.isdigit() and len(code) in (4, 5) and not code.endswith("000")


def _leave_out(work: Work, parents: set[str], named: dict[str, str]) -> None:
    area, tally = work.roles["area"], work.cube.tally(work.roles["area"])
    in_order = sorted(parents, key=lambda code: -np.nan_to_num(tally[code][1]) * work.adds_up)
    rest = sum(np.nan_to_num(amount) for code, (_, amount) in tally.items() if code not in parents)
    if work.adds_up and rest < _SHORT_OF * tally[in_order[0]][1]:
        work.cautions.append(
            f"The smaller areas hold only {rest / tally[in_order[0]][1]:.0%} of the figure for {named[in_order[0]]}, "
            f"which is left out. For that whole, keep only its rows in '{work.shown(area)}'."
        )
    listing = listed([named[code] for code in in_order], most=5)
    work.leave_out(work.cube[area].among(parents), f"for areas that hold others ({listing})")


def _about_uncoded(work: Work) -> list[Question]:
    area = work.roles["area"]
    present = work.cube[area].present
    uncoded = [name for name in present if name in work.uncoded and name != BLANK and not is_total(name)]
    if not uncoded or len(uncoded) > len(present) / 2 or work.is_answered("separate", area) or not work.adds_up:
        return []
    text = f"{listed(uncoded, most=3)} in '{work.area_names}' came with no code. Are they groups of the other areas?"
    actions = (leaving_out("Yes, leave them out", area, uncoded), answer("No, they are separate", f"separate {area}"))
    return [Question(area, text, actions=actions)]


def _about_kinds(work: Work) -> list[Question]:
    """Several kinds of area, where the codes do not show that they lie side by side."""
    cube, area = work.cube, work.roles["area"]
    present = cube[area].present
    if not work.adds_up or work.is_answered("separate", area) or work.was_picked(area):
        return []
    separate = answer("They do not overlap: use them all", f"separate {area}")
    if kinds := unranked_kinds(present):
        by_kind = {kind: tuple(code for code in present if code.startswith(kind)) for kind in sorted(kinds)}
        options = [Option(f"{kind}… ({len(codes):,} areas)", "keep", area, codes) for kind, codes in by_kind.items()]
        text = f"'{area}' has several kinds of area, which may cover the same ground. Which do you want?"
        return [Question(area, text, tuple(options), (separate,), several=True)]
    if all(map(UK_CODE.fullmatch, present)):
        return []
    for heading in cube.labels:
        is_a_kind = re.search(rf"\b({_AREA}) ?(type|level)\b|^(type|level|tier|sumlev)$", name_words(heading))
        if is_a_kind and cube.varies(heading) and cube.decides(area, heading) and not work.was_picked(heading):
            text = f"'{heading}' has several kinds of area, and some may hold others. Which do you want?"
            return [work.ask(heading, text, separate, several=True)]
    return []


def likely_wholes(work: Work) -> list[str]:
    """Areas whose names suggest that they hold others: the largest if it is a nation, or regions among districts."""
    named, tally = area_names(work), work.cube.tally(work.roles["area"])
    sums = {code: np.nan_to_num(amount) for code, (_, amount) in tally.items()}
    largest = max(sums, key=sums.__getitem__)
    is_whole = is_nation(named[largest]) or is_union(named[largest])
    if is_whole and 2 * sums[largest] >= sum(sums.values()) and not all(map(is_nation, named.values())):
        return [largest]
    regions = [code for code, name in named.items() if re.search(r"(?i)\b(region|total|all)\b", name) or is_union(name)]
    return regions if len(regions) < len(named) else []
