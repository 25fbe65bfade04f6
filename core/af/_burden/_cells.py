"""The counted rows, added up into cells of cause, area, sex and age, with each population counted once."""

import numpy as np
import pandas as pd

from ..._columns import Integers, Mask
from ._causes import Causes
from ._ledger import Ledger
from ._outcomes import Outcomes
from ._table import DIMENSIONS, EVERY, STRATUM, Remarks

_SLACK = 1e-9


def reported_labels(outcomes: Outcomes, causes: Causes) -> pd.DataFrame:
    """The keys that each row is reported under."""
    return outcomes.keys[list(DIMENSIONS)].assign(cause=causes.by_row([cause.reported_as for cause in causes.each]))


def make_cells(outcomes: Outcomes, causes: Causes, ledger: Ledger, remarks: Remarks) -> tuple[pd.DataFrame, Integers]:
    """The cells in order of their labels, and one row of each. A cell's population is that of its area, sex and age."""
    _check_rows(outcomes, causes, ledger.counted, remarks)
    rows = reported_labels(outcomes, causes).assign(
        # Rows reported as one cause can still differ in the relative risks of a second factor.
        risks=causes.by_row([repr(cause.risks) for cause in causes.each]),
        count=outcomes.count,
        years=outcomes.count * np.nan_to_num(outcomes.life_expectancy),
        row=np.arange(len(outcomes.count)),
    )
    grouped = rows[ledger.counted].groupby([*STRATUM, "cause", "risks"])
    cells = grouped.agg({"count": "sum", "years": "sum", "row": "first"}).reset_index()
    if "population" in outcomes.table.frame:
        cells = cells.join(_person_years(outcomes, causes, ledger, remarks), on=STRATUM)
    return cells.drop(columns=["risks", "row"]), cells["row"].to_numpy()


def _check_rows(outcomes: Outcomes, causes: Causes, counted: Mask, remarks: Remarks) -> None:
    table = outcomes.table
    has_outcomes = counted & (outcomes.count > 0)
    if "life_expectancy" in table.frame:
        is_missing = has_outcomes & np.isnan(outcomes.life_expectancy)
        table.refuse("life_expectancy", is_missing, "Fill it in, or clear the column.")
    is_empty = has_outcomes & (outcomes.population == 0)
    table.refuse("population", is_empty, "These rows have outcomes, so give their population.")
    labels = outcomes.keys.drop(columns=outcomes.extras.restating).assign(cause=causes.of_row)
    # A suppressed part may stand beside the known part of the same group.
    is_repeated = labels.assign(_blank=outcomes.blank).duplicated(keep=False).to_numpy()
    if (twice := counted & is_repeated).any():
        remarks.cautions.append(
            f"In the outcomes, {table.named(twice)} repeat the same labels. Their counts were added up and their "
            "population counted once: remove any that are duplicates."
        )


def _person_years(outcomes: Outcomes, causes: Causes, ledger: Ledger, remarks: Remarks) -> pd.Series:
    """By area, sex and age: Σ over periods and groups of the population that the causes there repeat."""
    extras = outcomes.extras
    strata = [*STRATUM, *extras.periods]
    if "group" in extras.splitting and _groups_are_people(outcomes, causes):
        strata.append("group")
    rows = outcomes.keys.assign(cause=causes.of_row, population=outcomes.population)
    labels = [*DIMENSIONS, *extras.names]
    used = ledger.counted | ledger.suppressed

    def by_cause(among: Mask) -> pd.Series:
        once = rows[among].sort_values("population", ascending=False).drop_duplicates(labels)
        return once.groupby([*strata, "cause"])["population"].sum(skipna=False)

    grouped = by_cause(used).groupby(level=strata)
    people = grouped.max()
    if (grouped.min() < people * (1 - _SLACK)).any():
        remarks.cautions.append("The population of a group differs between causes. The largest is used: check them.")
    if len(strata) > len(STRATUM):
        # People were at risk in a year in which only other causes have rows.
        other_rows = ~used & ~outcomes.total & ~outcomes.unknown & ~_is_wider(outcomes, strata, used)
        people = people.combine_first(by_cause(other_rows).groupby(level=strata).max())
    return people.groupby(level=STRATUM).sum(skipna=False)


def _is_wider(outcomes: Outcomes, strata: list[str], used: Mask) -> Mask:
    """Rows for all years or groups where the `used` rows are for single ones, and the other way round."""
    is_all = outcomes.keys[strata[len(STRATUM) :]] == EVERY
    return np.asarray((is_all != is_all[used].all()).any(axis=1))


def _groups_are_people(outcomes: Outcomes, causes: Causes) -> bool:
    """False if `group` only sorts the causes into chapters, which all have the same population."""
    rows = outcomes.keys.assign(population=outcomes.population)
    splits_a_cause = rows.groupby(causes.of_row)["group"].nunique().max() > 1
    populations = rows.groupby([*STRATUM, *outcomes.extras.periods])["population"].nunique()
    return bool(splits_a_cause or populations.max() > 1)
