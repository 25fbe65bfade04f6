"""Unsmoothed ratios of observed to expected counts, and their limits."""

import re
import warnings
from collections.abc import Iterable
from itertools import permutations

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import gammaincinv, pdtr, pdtrik

from ..._ages import read_band
from ..._checks import InputError, as_names, confidence_level, listed, positive
from ..._columns import Floats, Integers, Mask, numbers, refuse_rows, require_columns, rows_named
from ..._estimate import normal_quantile
from ..._labels import name_words, text
from ..._shared.areas import parent_areas
from ..._shared.icd import codes_in_label
from ..._shared.totals import is_total
from ._inputs import count_table, joined, refuse_areas

_BYAR_FROM = 10
_AGE_HEADING = re.compile(r"\bage(s|gp|grp|band|group|cat)?\b")
_CAUSE_HEADING = re.compile(r"\b(causes?|diseases?|conditions?|diagnos[ie]s|cancer (site|type)|icd\w*)\b")
# Rows that differ in one of these are different people, or the same people in another year.
_PEOPLE_HEADING = re.compile(
    rf"\b(year|yr|period|time|date|quarter|month|week|sex|gender|race)\b|ethnic|{_AGE_HEADING.pattern}"
)


def count_ratios(observed: pd.Series, expected: pd.Series, *, level: float = 0.95) -> pd.DataFrame:
    """A row per area: observed O, expected E, value O / E, lower and upper. An area without data has NaN.

    Limits for O are exact (gamma quantiles) below 10. From 10 they are Byar's: O (1 − 1/(9 O) − z/(3 √O))³, and
    the same with O + 1 and + z. E is taken as known.
    """
    table = count_table(observed, expected)
    z, tail = normal_quantile(level), (1 - level) / 2
    count = table["observed"].to_numpy()

    def byar(events: Floats, reach: float) -> Floats:
        events = np.maximum(events, _BYAR_FROM)
        return np.asarray(events * (1 - 1 / (9 * events) + reach / (3 * np.sqrt(events))) ** 3)

    few = count < _BYAR_FROM
    lower = np.where(few, np.where(count == 0, 0, gammaincinv(count, tail)), byar(count, -z))
    upper = np.where(few, gammaincinv(count + 1, 1 - tail), byar(count + 1, z))
    base = table["expected"].where(table["expected"] > 0)
    return table.assign(value=count / base, lower=lower / base, upper=upper / base)


def expected_counts(
    data: pd.DataFrame, *, area: str, cases: str, population: str, strata: Iterable[str] = ()
) -> pd.DataFrame:
    """A row per area: observed, and expected = Σ population × the stratum's rate in the whole table.

    An area with a blank (suppressed) count in any row has NaN observed, and stays out of the rates. Rows of one area
    and stratum, such as several years, are added up. Rows that would count people twice are refused: totals beside
    their parts, overlapping ages, areas that hold others, and a population repeated for each cause.
    """
    strata = as_names(strata)
    names = [area, cases, population, *strata]
    require_columns(data, names)
    if repeated := sorted({name for name in names if names.count(name) > 1}):
        raise InputError(f"Column {listed(repeated)} is given more than one role. Choose a different column for each.")
    for name in (area, *strata):
        refuse_rows(data[name], data[name].isna().to_numpy(), "Fill it in, or leave those rows out.")
    events = numbers(data[cases], "Enter a count, or leave a suppressed count blank.")
    people = numbers(data[population])
    refuse_rows(data[cases], events < 0, "A count cannot be negative. Leave a suppressed count blank.")
    refuse_rows(data[population], ~(people >= 0), "Give a population of 0 or more in every row.")
    _refuse_wholes(data, area, strata, [cases, population])
    _check_repeated_populations(data, [area, *strata], cases, population)

    place, codes = pd.factorize(data[area])
    observed = np.bincount(place, events)
    known = ~np.isnan(observed)[place]
    if not known.any():
        raise InputError(f"No area has all its counts in column '{cases}', so there are no rates. Use fewer strata.")
    stratum = data.groupby([data[name].to_numpy() for name in strata] or np.zeros(len(data)), sort=False).ngroup()
    stratum = stratum.to_numpy()
    all_events, all_people = (np.bincount(stratum, np.where(known, each, 0))[stratum] for each in (events, people))
    nobody = all_people == 0
    refuse_rows(data[population], nobody & known & (events > 0), "Those rows have cases, in a stratum with no people.")
    refuse_rows(
        data[population],
        nobody & (people > 0),
        "Their stratum has people only in areas with a blank count, so it has no rate. Merge it with another.",
    )
    expected = np.bincount(place, people * all_events / np.where(nobody, 1, all_people))
    return pd.DataFrame({"observed": observed, "expected": expected}, index=pd.Index(np.asarray(codes), name=area))


def _refuse_wholes(data: pd.DataFrame, area: str, strata: tuple[str, ...], figures: list[str]) -> None:
    """Refuses rows that hold other rows, in any column of labels."""
    areas = {value: text(value) for value in data[area].unique().tolist()}
    parents = parent_areas(areas.values())
    # Person is a county.
    totals = {label for label in areas.values() if is_total(label) and label.casefold() != "person"}
    wholes = [value for value, label in areas.items() if label in parents or label in totals]
    if len(wholes) < len(areas):
        remedy = "Those rows hold the other areas, which would be counted twice. Keep the areas of one level."
        refuse_rows(data[area], data[area].isin(wholes).to_numpy(), remedy)
    for name, column in data.items():
        if name in (area, *figures) or pd.api.types.is_numeric_dtype(column):
            continue
        group = _groups(data, [area] if name in strata else [area, *strata])
        labels = column.astype(str).where(column.notna())
        distinct = labels.dropna().unique().tolist()
        total = labels.isin([label for label in distinct if is_total(label)]).to_numpy()
        remedy = "Those rows are totals beside their parts, which would be counted twice. Leave them out."
        refuse_rows(column, _beside(total, ~total, group), remedy)
        if _AGE_HEADING.search(name_words(name)):
            for wide, other in _overlapping_ages(distinct):
                both = _beside((labels == wide).to_numpy(), (labels == other).to_numpy(), group)
                refuse_rows(
                    column, both, f"It overlaps '{other}', so people would be counted twice. Keep one set of ages."
                )


def _overlapping_ages(labels: list[str]) -> list[tuple[str, str]]:
    """Each band and a later or narrower one that it overlaps. '0-5' and '5-10' are taken to meet, not to overlap."""
    bands = {label: band for label in sorted(labels) if (band := read_band(label)) is not None}
    return [
        (wide, other)
        for (wide, first), (other, second) in permutations(bands.items(), 2)
        if first != second and (first.holds(second) or first.start < second.start < first.stop - 1)
    ]


def _check_repeated_populations(data: pd.DataFrame, labels: list[str], cases: str, population: str) -> None:
    """One population in several rows of an area and stratum may be years, to add up, or causes, to count once."""
    others = [name for name in data.columns.drop_duplicates(keep=False) if name not in (*labels, cases, population)]
    causes = [name for name in others if _reads_as_cause(data[name])]
    people = [name for name in others if name not in causes and _PEOPLE_HEADING.search(name_words(name))]
    # A figure, such as an age-adjusted rate, differs between rows without saying why they are there.
    people = [name for name in people if not _is_figure(data[name])]
    peopled = numbers(data[population]) > 0
    same_people = _groups(data, [*labels, population, *people])
    for name in causes:
        repeats = pd.Series(_groups(data, [name])).groupby(same_people).transform("nunique").to_numpy() > 1
        refuse_rows(
            data[population],
            repeats & peopled,
            f"An area's population is repeated for each value of '{name}', and would be counted that many times. Add "
            "up the cases of each area and stratum, keeping its population once, or keep one cause.",
        )
    words = [name for name in others if not pd.api.types.is_numeric_dtype(data[name])]
    group = _groups(data, [*labels, population, *people, *words])
    if (unexplained := peopled & (np.bincount(group)[group] > 1)).any():
        warnings.warn(
            f"Column '{population}' repeats an area's population in {rows_named(unexplained)}, and no other column "
            "says why. These were added up, which is right for several years. If they are several causes, add up "
            "their cases and give the population once.",
            UserWarning,
            stacklevel=3,
        )


def _reads_as_cause(column: pd.Series) -> bool:
    if _is_figure(column):
        return False
    if _CAUSE_HEADING.search(name_words(column.name)):
        # "Cause count" or "Disease rate" is a number about a cause, where "Cause code" is the cause.
        return not pd.api.types.is_numeric_dtype(column) or not re.search(r"count|rate|year", name_words(column.name))
    # A bare letter and two digits is as likely the code of a practice or a ward.
    codes = [codes_in_label(str(value)) for value in column.dropna().unique()[:100]]
    return bool(codes) and all(codes) and any(re.search(r"[.-]", each) for each in codes)


def _is_figure(column: pd.Series) -> bool:
    return bool(pd.api.types.is_float_dtype(column) and (column.dropna() % 1 > 0).any())


def _groups(data: pd.DataFrame, names: list[str]) -> Integers:
    keys = [pd.factorize(data[name].astype(str))[0] for name in names]
    return np.asarray(data.groupby(keys, sort=False).ngroup(), dtype=np.intp)


def _beside(rows: Mask, others: Mask, group: Integers) -> Mask:
    """Those of `rows` whose group has one of the `others`."""
    return rows & np.isin(group, group[others])


def funnel_limits(expected: ArrayLike, *, level: float = 0.95, centre: float = 1.0) -> pd.DataFrame:
    """Control limits for a ratio whose true value is `centre`: a row per `expected` count, with lower and upper.

    With F the Poisson distribution of mean centre × expected, and r the least count with F(r) ≥ p, the limit is
    (r − (F(r) − p) / (F(r) − F(r − 1))) / expected, and at least 0 (Spiegelhalter, Statistics in Medicine 2005).
    """
    tail = (1 - confidence_level(level)) / 2
    centre = positive("centre", centre)
    column = pd.Series(expected).rename("expected")
    base = numbers(column)
    refuse_rows(column, base < 0, "An expected count cannot be negative.")
    mean = np.where(base > 0, centre * base, np.nan)

    def limit(share: float) -> Floats:
        count = np.ceil(pdtrik(share, mean))
        upto, below = pdtr(count, mean), np.where(count > 0, pdtr(count - 1, mean), 0)
        return np.asarray(np.maximum(count - (upto - share) / (upto - below), 0) / base)

    return pd.DataFrame({"expected": base, "lower": limit(tail), "upper": limit(1 - tail)}, index=column.index)


def log_ratios(
    ratio: pd.Series, lower: pd.Series, upper: pd.Series, *, level: float = 0.95
) -> tuple[pd.Series, pd.Series]:
    """A published ratio as (mean, se) for `fit_spatial`: ln ratio, and (ln upper − ln lower) / 2z."""
    table = joined(ratio=ratio, lower=lower, upper=upper)
    given = table["ratio"].notna()
    for name in table:
        refuse_areas(
            given & ~(table[name] > 0),
            f"{name} is missing or not above 0",
            "Leave the ratio blank there, or give observed and expected counts instead.",
        )
    ordered = table["ratio"].between(table["lower"], table["upper"]) & (table["lower"] < table["upper"])
    refuse_areas(given & ~ordered, "The limits do not lie either side of the ratio", "Check the columns' order.")
    logs = np.log(table.where(given))
    return logs["ratio"].rename("mean"), ((logs["upper"] - logs["lower"]) / (2 * normal_quantile(level))).rename("se")
