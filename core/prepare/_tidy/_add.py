"""The long table, with the rows that the user chose to add up made one."""

import numpy as np
import pandas as pd

from ..._checks import counted, listed
from ..._columns import Floats, Integers
from ..._labels import ALL
from ..._shared.exposure import level_meaning
from ..._shared.totals import is_total
from ..._shared.vocabulary import names
from ._cube import Cube, firsts
from ._figures import level_named
from ._measures import measures_said
from ._periods import are_parts_of_years
from ._request import BLANK
from ._work import Work

_ORDER = ("area", "sex", "age", "period", "group", "cause", "codes", "factor", "level")


def long_table(work: Work) -> tuple[pd.DataFrame, pd.Series, pd.Series]:
    """The table; and for each of its rows, the sum of the known parts, and the first row of the file behind it."""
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
    if work.request.kind.figure == "count" and "population" in cube.figures:
        _caution_on_people(work)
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
    return frame, pd.Series(known, name="known"), pd.Series(rows.rows, name="row")


def _spelt(work: Work, role: str, rows: Cube) -> pd.Series:
    labels = rows[work.roles[role]]
    spellings = work.spellings(work.roles[role])
    if role == "level" and max(len(value.split()) for value in labels.present) > 2:
        meanings = {value: level_meaning(value) or value for value in labels.present}
        if len(set(meanings.values())) == len(meanings):
            spellings = meanings
            work.notes += [f"'{value}' is the level '{meant}'." for value, meant in meanings.items() if value != meant]
    usual: dict[str, str | None] = {value: ALL for value in labels.values if is_total(value)}
    usual |= spellings
    usual[BLANK] = None
    values = [usual.get(value, value) for value in labels.values]
    return pd.Series(pd.array(values, dtype="str").take(labels.codes))


def _implied_level(work: Work, size: int) -> dict[str, pd.Series]:
    """A lone column or indicator may say which level it is, as 'rr_current' does."""
    said = [level_named(work.main[0]), *measures_said(work).values()]
    meaning = next(filter(None, map(level_meaning, said)), None)
    return {"level": pd.Series([meaning] * size, dtype="str")} if meaning else {}


def _added(work: Work, role: str, groups: Integers, staying: list[str]) -> Floats:
    cube, values = work.cube, work.cube.figures[role]
    if role == "life_expectancy":
        counts = np.nan_to_num(cube.amounts)
        totals = np.bincount(groups, counts)
        years = np.bincount(groups, np.where(counts > 0, counts * values, 0))
        return np.where(totals > 0, years / np.where(totals > 0, totals, 1), values[firsts(groups)])
    if role == "population" and any(_repeats_people(work, key) for key in work.keys):
        return _people(work, staying)[firsts(groups)]
    return np.asarray(np.bincount(groups, values), dtype=float)


def _people(work: Work, staying: list[str]) -> Floats:
    """For each row, the population of the group that it joins: once for all causes, and added up over the rest."""
    cube, people = work.cube, work.cube.figures["population"]
    repeating = [key for key in work.keys if _repeats_people(work, key)]
    strata = work.strata(*repeating)
    by_stratum = pd.Series(people).groupby(strata)
    once, least = by_stratum.max().to_numpy(), by_stratum.min().to_numpy()
    if (least < once * (1 - 1e-9)).any():
        work.cautions.append("The population differs between rows for the same people. The largest is used: check it.")
    if any(map(cube.varies, repeating)):
        work.notes.append(f"Each population is counted once, however many values of {listed(repeating)} repeat it.")
    places = cube.groups([key for key in staying if key not in repeating])
    return np.asarray(np.bincount(places[firsts(strata)], once)[places], dtype=float)


def _repeats_people(work: Work, heading: str) -> bool:
    """Whether a column splits the events, as cause or place of death does, and not the people."""
    if (role := work.role_of(heading)) is not None:
        return role == "cause"
    if names("cause", heading) or names("part_of_year", heading):
        return True
    return work.request.kind.figure == "count" and _has_one_population(work, heading)


def _has_one_population(work: Work, heading: str) -> bool:
    people = pd.Series(work.cube.figures["population"]).groupby(work.strata(heading))
    return bool((people.nunique() <= 1).all())


def _caution_on_people(work: Work) -> None:
    """Populations that would add up to more person-years than there were."""
    period = work.roles.get("period")
    if period and are_parts_of_years(work.cube[period].present):
        work.cautions.append(
            f"'{period}' has parts of a year, each with a whole population. A rate is per such period, not per year."
        )
    # Round figures that repeat are a worked example's.
    if not (np.nan_to_num(work.cube.figures["population"]) % 100).any():
        return
    for role in ("sex", "age"):
        heading = work.roles.get(role)
        if heading and work.strata(heading).max() + 1 <= len(work.cube) / 2 and _has_one_population(work, heading):
            work.cautions.append(
                f"The population is the same for every value of '{heading}'. If it is that of them all together, "
                "it is counted several times and the rates are too low."
            )
