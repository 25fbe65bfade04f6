"""What was understood, in words."""

import re

import pandas as pd

from ..._checks import counted
from ..._labels import name_words
from ..._shared.totals import is_total
from ..._shared.vocabulary import EVENTS, is_code, names
from .._levels import levels
from ._cube import firsts
from ._figures import is_rate, is_unnamed
from ._measures import measure_headings
from ._request import BLANK
from ._work import Work

_UNIT = re.compile(r"\b(units?|uom|metric|value type|scalar)\b")
_PER = re.compile(r"(?i)per \d[\d, ]*\d")
_MOST_WORDS = 6
_BY = ("cause", "factor", "level", "area", "sex", "age", "group", "period")


def measure(work: Work) -> str:
    """What the main figure is, in the file's own words."""
    kind, figure = work.request.kind, work.main[0]
    said = [value for heading, value in _constants(work).items() if not _UNIT.search(name_words(heading))]
    if kind.figure == "count":
        return _what_is_counted(work, said)
    if kind.figure != "value":
        return {"population": "people", "share": "shares", "relative_risk": "relative risks"}[kind.figure]
    if said and is_unnamed(figure):
        return max(said, key=len)
    own = figure.name if len(figure.members) == 1 else figure.stem
    return own.replace("_", " ") or "value"


def _what_is_counted(work: Work, said: list[str]) -> str:
    for words in [*(each.stem for each in work.main), *said]:
        if found := re.search(rf"\b({EVENTS})\b", name_words(words)):
            return {"death": "deaths", "dalys": "DALYs", "incidences": "cases"}.get(found[1], found[1])
    if is_unnamed(work.main[0]):
        for words in said:
            name = words.partition(" (")[0]
            if name.endswith("s") and len(words.split()) <= _MOST_WORDS:
                return name if name[:2].isupper() else name.lower()
    return "cases"


def unit(work: Work) -> str:
    if work.request.kind.figure != "value":
        return work.unit
    units = [value for heading, value in _constants(work).items() if _UNIT.search(name_words(heading))]
    words = " ".join([work.main[0].stem, *_constants(work).values()])
    if found := _PER.search(words):
        return found[0].lower()
    if re.search(r"(?i)%|per ?cent", words):
        return "%"
    telling = [each for each in units if name_words(each) not in ("number", "units", "value") and not is_rate(each)]
    return telling[0] if telling else ""


def _constants(work: Work) -> dict[str, str]:
    present = {heading: work.cube[heading].present for heading in measure_headings(work)}
    return {heading: values[0] for heading, values in present.items() if len(values) == 1 and values != [BLANK]}


def selection(work: Work) -> str:
    """The period, and the values that the table has been narrowed to."""
    cube, request = work.cube, work.request
    parts: list[str] = []
    for heading in dict.fromkeys([*(work.shown(each) for each in request.keep), *map(work.shown, work.keys)]):
        if heading not in cube.labels or heading == work.roles.get("period"):
            continue
        present = cube[heading].present
        is_the_area = heading == work.shown(work.roles.get("area", ""))
        is_worth_saying = is_the_area or heading in request.keep or work.role_of(heading) in ("sex", "age", "cause")
        is_narrowed = len(present) == 1 and is_worth_saying
        if is_narrowed and present != [BLANK] and not is_total(present[0]) and not (is_code(heading) and parts):
            parts.append(present[0])
        elif heading in request.keep and len(present) > 1 and work.roles.get("level") not in cube.twins(heading):
            parts.append(f"{len(present):,} values of {heading}")
    for heading, values in request.drop.items():
        dropped = " and ".join(values) if len(values) <= 2 else f"{len(values)} values of {heading}"
        parts.append(f"without {dropped}")
    if period := work.roles.get("period"):
        span = _span([str(each) for each in levels(pd.Series(cube[period].present, dtype=object))])
        # A year coded 12 needs its heading.
        parts.append(f"{period} {span}" if re.fullmatch(r"\d\d?(-\d\d?)?", span) else span)
    said_already = ("", measure(work).casefold(), "number")
    return ", ".join(dict.fromkeys(part for part in parts if part.casefold() not in said_already))


def fixed(work: Work) -> dict[str, str]:
    present = {role: work.cube[heading].present for role, heading in work.roles.items()}
    lone = {
        role: work.spellings(work.roles[role]).get(own[0], own[0]) for role, own in present.items() if len(own) == 1
    }
    return {role: label for role, label in lone.items() if label != BLANK and not is_total(label)}


def _column_used(work: Work) -> str:
    """The main column's heading, where the word for its figures does not already say which it is."""
    figure = work.main[0]
    plain = (measure(work).casefold(), "count", "number", "observed", "population", "share", "rr", "relative risk")
    is_plain = name_words(figure.name) in plain or is_unnamed(figure) or work.request.kind.figure == "value"
    return "" if is_plain or len(work.main) > 1 or figure.dimensions else f" ('{figure.name}')"


def _span(periods: list[str]) -> str:
    periods = [each for each in periods if each != BLANK and not is_total(each)]
    are_years = all(each.isdigit() for each in periods)
    if len(periods) > 1 and are_years and int(periods[-1]) - int(periods[0]) + 1 == len(periods):
        return f"{periods[0]}-{periods[-1]}"
    return ", ".join(periods) if len(periods) <= 3 else f"{len(periods)} periods from {periods[0]} to {periods[-1]}"


def summary(work: Work) -> str:
    """As in 'Deaths by cause, sex and age, 1999-2020; 46 rows of totals left out.'"""
    what = measure(work)
    what = what[:1].upper() + what[1:] + _column_used(work)
    what += {"per cent": " in per cent", "proportions": " as proportions"}.get(work.unit, "")
    varying = {role: heading for role in _BY if (heading := work.roles.get(role)) and work.cube.varies(heading)}
    by = [heading.lower() if role == "group" else role for role, heading in varying.items() if work.stays(heading)]
    if by:
        what += f" by {', '.join(by[:-1])} and {by[-1]}" if len(by) > 1 else f" by {by[0]}"
    parts = [", ".join(filter(None, [what, selection(work)]))]
    if added := [key for key in work.keys if work.is_added(key) and work.cube.varies(key)]:
        parts.append(f"added up over {', '.join(added)}")
    if work.total_rows:
        parts.append(f"{counted(work.total_rows, work.row_word)} of totals or repeats left out")
    return "; ".join(parts) + "."


def areas(work: Work) -> pd.DataFrame:
    if (area := work.roles.get("area")) is None:
        return pd.DataFrame()
    rows = work.cube.only(firsts(work.cube.groups([area])))
    others = [each for each in work.cube.twins(area)[1:] if names("area", each) or names("area_code", each)]
    spellings = {"name": work.area_names} | {heading: heading for heading in others if heading != work.area_names}
    table = {name: rows[heading].text for name, heading in spellings.items() if heading}
    return pd.DataFrame(table, index=pd.Index(rows[area].text, dtype="str"), dtype="str").replace(BLANK, None)
