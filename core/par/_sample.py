"""From a user's table to checked people, grouped by their pattern of risk factors."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from .._checks import InputError, listed
from .._columns import Floats, Integers, Mask, numbers, refuse_rows, require_columns, rows_named
from .._design import is_factor
from .._variance import Sampling


@dataclass(frozen=True)
class Sample:
    """`patterns` has a row per distinct set of risk factors; `ill` and `well` are its weighted numbers of people.

    `used` flags the table's rows that entered; `pattern_of_row` and `row_is_ill` describe those rows.
    """

    patterns: pd.DataFrame
    ill: Floats
    well: Floats
    used: Mask
    pattern_of_row: Integers
    row_is_ill: Mask
    sampling: Sampling
    notes: tuple[str, ...]

    @property
    def totals(self) -> Floats:
        return self.ill + self.well


def read_sample(
    data: pd.DataFrame,
    *,
    outcome: str,
    risk_factors: Sequence[str],
    count: str | None,
    weights: str | None = None,
    strata: str | None = None,
    cluster: str | None = None,
) -> Sample:
    _check_roles(data, [outcome, *risk_factors, *(name for name in (count, weights) if name is not None)])
    require_columns(data, [name for name in (strata, cluster) if name is not None])
    # An index named like a column upsets grouping, and numbers held as objects would pass for a factor.
    data = data.reset_index(drop=True).infer_objects()
    is_ill = _outcome(data[outcome])
    for name in risk_factors:
        if not is_factor(data[name]) or data[name].dtype.kind in "mM":
            numbers(data[name])

    sampling, design_notes = _sampling(data, count=count, weights=weights, strata=strata, cluster=cluster)
    missing = data[[outcome, *risk_factors, *([] if weights is None else [weights])]].isna()
    mass = sampling.people * sampling.weights
    used = ~missing.any(axis=1).to_numpy() & (mass > 0)
    notes = [*_left_out(missing), *design_notes]
    if not used.any():
        raise InputError(" ".join(["No people are left to analyse.", *notes, "Check the counts and missing values."]))
    if is_ill[used].all() or not is_ill[used].any():
        who = "Everyone" if is_ill[used].all() else "Nobody"
        raise InputError(f"{who} is ill in column '{outcome}'. A fraction needs people both with and without it.")
    if sampling.clusters is not None and np.ptp(sampling.clusters[used]) == 0:
        raise InputError(
            f"Everyone analysed is in a single cluster of column '{cluster}'. A standard error needs at least two."
        )

    rows = data.loc[used, list(risk_factors)]
    pattern_of_row = rows.groupby(list(risk_factors), observed=True, sort=False).ngroup().to_numpy()
    _, first_rows = np.unique(pattern_of_row, return_index=True)
    ill, well = (np.bincount(pattern_of_row, mass[used] * flags[used]).astype(float) for flags in (is_ill, ~is_ill))
    return Sample(rows.iloc[first_rows], ill, well, used, pattern_of_row, is_ill[used], sampling, tuple(notes))


def _check_roles(data: pd.DataFrame, names: list[str]) -> None:
    require_columns(data, names)
    if repeated := sorted({name for name in names if names.count(name) > 1}):
        raise InputError(f"Column {listed(repeated)} is used twice in the model. Give each column one role.")


def _outcome(column: pd.Series) -> Mask:
    remedy = "Code the outcome as 1 for ill and 0 for well."
    values = numbers(column, remedy)
    refuse_rows(column, ~np.isin(values, (0, 1)) & ~np.isnan(values), remedy)
    return np.asarray(values == 1)


def _left_out(missing: pd.DataFrame) -> list[str]:
    return [
        f"{flags.sum():,} {'row was' if flags.sum() == 1 else 'rows were'} left out for having no value in "
        f"'{name}' ({rows_named(flags.to_numpy())})."
        for name, flags in missing.items()
        if flags.any()
    ]


def _sampling(
    data: pd.DataFrame, *, count: str | None, weights: str | None, strata: str | None, cluster: str | None
) -> tuple[Sampling, list[str]]:
    people = weight = np.ones(len(data))
    notes = []
    if count is not None:
        remedy = "Enter a whole number of people, 0 or more."
        people = numbers(data[count], remedy)
        refuse_rows(data[count], ~(people >= 0) | (people != np.round(people)), remedy)
    if weights is not None:
        weight = numbers(data[weights])
        refuse_rows(data[weights], weight < 0, "A weight must be 0 or more.")
        if (weight == 0).any():
            notes.append(f"A weight of 0 in '{weights}' leaves out {rows_named(weight == 0)}.")
        weight = np.nan_to_num(weight)
        # Only relative weights matter, and the fitter's tolerances suit a mean of 1.
        weight = weight / (weight[weight > 0].mean() if weight.any() else 1)

    for name in (strata, cluster):
        if name is not None:
            refuse_rows(data[name], data[name].isna().to_numpy(), "Every row needs its place in the survey design.")
    stratum_codes, stratum_names = pd.factorize(np.zeros(len(data)) if strata is None else data[strata])
    cluster_codes = None
    if cluster is not None:
        # Surveys number their clusters afresh in each stratum.
        cluster_codes = data.groupby([stratum_codes, data[cluster].to_numpy()], sort=False).ngroup().to_numpy()

    sampling = Sampling(people, weight, stratum_codes, cluster_codes)
    sizes = sampling.clusters_per_stratum()
    if strata is not None and (sizes == 1).any():
        notes.append(
            f"Column '{strata}' has only one cluster in stratum {listed(stratum_names[sizes == 1].tolist())}. "
            "It was measured against the mean of all clusters, which tends to widen the interval."
        )
    return sampling, notes
