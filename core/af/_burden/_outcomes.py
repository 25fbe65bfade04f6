"""The outcomes, added up into cells of cause, area, sex and age, with nothing counted twice."""

from itertools import combinations

import numpy as np
import pandas as pd

from ..._checks import InputError, listed
from ..._columns import Integers, Mask
from ._table import DIMENSIONS, EVERY, UNKNOWN, Remarks, Table, band_of

_KNOWN = (*DIMENSIONS, "codes", "count", "population", "life_expectancy")


def read_cells(table: Table, remarks: Remarks) -> tuple[pd.DataFrame, Integers, float]:
    """The cells in order of their labels, each row's cell (−1 if it has none), and the count with unknown labels."""
    count, people, years = (table.numbers(name, required=name == "count") for name in _KNOWN[-3:])
    for name, values in zip(_KNOWN[-3:], (count, people, years), strict=True):
        table.refuse(name, values < 0, "It cannot be negative. Leave a suppressed figure blank.")
    extras = [name for name in table.frame if name not in _KNOWN]
    keys = table.keys.copy()
    for name in extras:
        keys[name] = table.read_labels(name)
    if extras:
        remarks.notes.append(f"The outcomes are added up over {listed(map(table.heading, extras))}.")

    unknown = (keys[list(DIMENSIONS)] == UNKNOWN).any(axis=1).to_numpy()
    blank = np.isnan(count)
    total = _totals(keys, ~unknown, blank)
    total |= _wider_bands(table, keys, ~unknown & ~total)
    # A total already holds the rows whose label is unknown, so these are left out either way.
    used = ~(unknown | total | blank)
    for rows, reason, counts in (
        (total, "A total beside its parts, left out so that nothing is counted twice. Keep one or the other.", None),
        (blank & ~total, "The count is blank, so it is taken as suppressed. Enter 0 if there were none.", None),
        (unknown & ~blank, "A label is blank, or the age cannot be read. Fill it in, with ages like '35-44'.", count),
    ):
        table.leave_out(np.flatnonzero(rows), reason, remarks, counts)
    if not used.any():
        raise InputError("No row of the outcomes table has both a count and all its labels. Fill them in.")
    if "life_expectancy" in table.frame:
        table.refuse("life_expectancy", used & (count > 0) & np.isnan(years), "Fill it in, or clear the column.")
    table.refuse(
        "population", used & (count > 0) & (people == 0), "These rows have outcomes, so give their population."
    )
    if (twice := used & keys.duplicated(keep=False).to_numpy()).any():
        remarks.cautions.append(
            f"In the outcomes, {table.named(twice)} repeat the same labels. Their counts were added up and their "
            "population counted once: remove any that are duplicates."
        )

    rows = keys.assign(_count=count, _people=people, _years=count * np.nan_to_num(years))[used]
    rows = rows.sort_values("_people", ascending=False)
    rows["_people"] = rows["_people"].mask(rows.duplicated(list(keys)), 0.0)
    grouped = rows.groupby(["area", "sex", "age", "cause"])
    cells = grouped[["_count", "_people", "_years"]].sum(skipna=False).reset_index()
    cell = np.full(len(keys), -1)
    cell[rows.index] = grouped.ngroup()
    names = {"_count": "count", "_people": "population", "_years": "years"}
    return cells.rename(columns=names), cell, float(count[unknown & ~blank].sum())


def _totals(keys: pd.DataFrame, among: Mask, blank: Mask) -> Mask:
    """Rows for 'all' of something, where rows with fewer such labels count some of the same outcomes."""
    every = (keys == EVERY).to_numpy()
    patterns, pattern = np.unique(every, axis=0, return_inverse=True)
    total = np.zeros(len(keys), dtype=bool)
    order = sorted(range(len(patterns)), key=lambda each: patterns[each].sum())
    for place, wide in enumerate(order):
        for fine in order[:place]:
            rows, parts = among & (pattern == wide), among & ~total & ~blank & (pattern == fine)
            shared = keys.loc[:, ~patterns[wide] & ~patterns[fine]].assign(_any=0)
            total[rows] |= pd.MultiIndex.from_frame(shared[rows]).isin(pd.MultiIndex.from_frame(shared[parts]))
    return total


def _wider_bands(table: Table, keys: pd.DataFrame, among: Mask) -> Mask:
    """Rows whose age band holds that of another row with the same labels."""
    wider = np.zeros(len(keys), dtype=bool)
    ages = keys["age"].to_numpy()
    bands = sorted({band_of(age) for age in set(ages[among]) - {EVERY}}, key=lambda band: (band.start, -band.stop))
    pairs = [(first, second) for first, second in combinations(bands, 2) if first.overlaps(second)]
    if not pairs:
        return wider
    group = keys.groupby([name for name in keys if name != "age"]).ngroup().to_numpy()
    for first, second in sorted(pairs, key=lambda pair: not pair[0].holds(pair[1])):
        live = among if first.holds(second) else among & ~wider
        both = live & (ages == first.label) & np.isin(group, group[live & (ages == second.label)])
        if not first.holds(second):
            table.refuse("age", both, f"It overlaps '{second.label}'. Keep one set of age bands.")
        wider |= both
    return wider
