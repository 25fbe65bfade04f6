"""The long table, with the rows that the user chose to add up made one."""

import numpy as np
import pandas as pd

from ..._checks import counted, listed
from ..._columns import Floats, Integers
from ..._labels import ALL
from ..._shared.exposure import level_meaning
from ..._shared.totals import is_total
from ._cube import Cube, firsts
from ._figures import level_named
from ._narrow import measure_headings
from ._request import BLANK
from ._work import Work

_ORDER = ("area", "sex", "age", "period", "group", "cause", "codes", "factor", "level")


def long_table(work: Work) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The table; and for each of its rows, the sum of the `known` parts, and the first `row` of the file behind it."""
    cube, added = work.cube, [key for key in work.keys if work.is_added(key) and work.cube.varies(key)]
    staying = [key for key in work.keys if work.stays(key)]
    groups = cube.groups(staying)
    first = firsts(groups)
    figures = {role: values[first] for role, values in cube.figures.items()}
    known = figures[work.request.kind.figure]
    if len(first) < len(cube):
        figures = {role: _added(work, role, groups, staying) for role in cube.figures}
        is_known = np.bincount(groups, ~np.isnan(cube.amounts)) > 0
        known = np.where(is_known, np.bincount(groups, np.nan_to_num(cube.amounts)), np.nan)
    if added:
        work.notes.append(f"Added up over {listed(added)}.")
    if work.adds_up and (hidden := int(np.isnan(cube.amounts).sum())):
        work.notes.append(f"{counted(hidden, work.row_word)} had no number: suppressed, and never taken as zero.")

    rows = cube.only(first)
    labels = {role: _spelt(work, role, rows) for role, heading in work.roles.items() if heading in staying}
    labels.pop("codes", None)
    if work.codes and "cause" in labels:
        labels["codes"] = labels["cause"].map(work.codes).astype("str")
    if "level" in work.request.kind.labels and labels.get("level", pd.Series()).isna().all():
        labels.pop("level", None)
        labels |= _implied_level(work, len(first))
    frame = pd.DataFrame({role: labels[role] for role in _ORDER if role in labels} | figures)
    return frame, pd.DataFrame({"known": known, "row": rows.rows})


def _spelt(work: Work, role: str, rows: Cube) -> pd.Series:
    labels = rows[work.roles[role]]
    spellings = {"sex": work.sexes, "age": work.ages}.get(role, {})
    if role == "level" and max(len(value.split()) for value in labels.present) > 2:
        meanings = {value: level_meaning(value) or value for value in labels.present}
        if len(set(meanings.values())) == len(meanings):
            spellings = meanings
            work.notes += [f"'{value}' is the level '{meant}'." for value, meant in meanings.items() if value != meant]
    values = [
        None if value == BLANK else spellings.get(value) or (ALL if is_total(value) else value)
        for value in labels.values
    ]
    return pd.Series(pd.array(values, dtype="str").take(labels.codes))


def _implied_level(work: Work, size: int) -> dict[str, pd.Series]:
    """A lone column or indicator may say which level it is, as 'rr_current' does."""
    said = [level_named(work.main[0]), *(work.cube[heading].present[0] for heading in measure_headings(work))]
    meaning = next(filter(None, map(level_meaning, said)), None)
    return {"level": pd.Series([meaning] * size, dtype="str")} if meaning else {}


def _added(work: Work, role: str, groups: Integers, staying: list[str]) -> Floats:
    cube, values = work.cube, work.cube.figures[role]
    if role == "life_expectancy":
        counts = np.nan_to_num(cube.amounts)
        totals = np.bincount(groups, counts)
        years = np.bincount(groups, np.where(counts > 0, counts * values, 0))
        return np.where(totals > 0, years / np.where(totals > 0, totals, 1), values[firsts(groups)])
    if role == "population" and work.request.kind.figure == "count":
        return _people(work, staying)[firsts(groups)]
    return np.asarray(np.bincount(groups, values), dtype=float)


def _people(work: Work, staying: list[str]) -> Floats:
    """For each row, the population of the group that it joins: once for all causes, and added up over the rest."""
    cube, people = work.cube, work.cube.figures["population"]
    repeating = [key for key in work.keys if key == work.roles.get("cause") or _repeats_people(work, key)]
    strata = cube.groups(work.keys_but(*repeating))
    once = pd.Series(people).groupby(strata).max().to_numpy()
    least = pd.Series(people).groupby(strata).min().to_numpy()
    if (least < once * (1 - 1e-9)).any():
        work.cautions.append("The population differs between rows for the same people. The largest is used: check it.")
    if any(map(cube.varies, repeating)):
        work.notes.append(f"Each population is counted once, however many values of {listed(repeating)} repeat it.")
    places = cube.groups([key for key in staying if key not in repeating])
    return np.asarray(np.bincount(places[firsts(strata)], once)[places], dtype=float)


def _repeats_people(work: Work, heading: str) -> bool:
    """Whether a column with no role splits the events, as place of death does, and not the people."""
    if work.role_of(heading) is not None:
        return False
    people = pd.Series(work.cube.figures["population"]).groupby(work.cube.groups(work.keys_but(heading)))
    return bool((people.nunique() <= 1).all())
