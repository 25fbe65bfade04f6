"""The same question put to every model, on the same people."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from itertools import product

import pandas as pd

from .._checks import InputError, confidence_level
from .._estimate import Estimate
from ._estimator import AttributableRisk, as_names, estimate
from ._sample import Sample, read_sample
from ._two_by_two import two_by_two


@dataclass(frozen=True)
class ComparedModel:
    """One model's form and its `result`, or the `problem` that kept it from being fitted."""

    trend: bool
    adjusted: bool
    interaction: bool
    result: AttributableRisk | None
    problem: str | None


@dataclass(frozen=True, eq=False)
class Comparison:
    """`two_by_two` holds the no-model fraction by variance method; it is empty if there is a `two_by_two_problem`.

    `table` is its table: rows exposed, unexposed and everyone, with columns ill, well, people and risk.
    """

    models: tuple[ComparedModel, ...]
    table: pd.DataFrame
    two_by_two: Mapping[str, Estimate]
    two_by_two_problem: str | None
    notes: tuple[str, ...]


def compare_models(
    data: pd.DataFrame,
    *,
    outcome: str,
    exposure: str,
    reference: Hashable,
    covariates: Sequence[str] = (),
    count: str | None = None,
    scores: Mapping[Hashable, float] | None = None,
    covariate_references: Mapping[str, Hashable] | None = None,
    level: float = 0.95,
) -> Comparison:
    """Fit the exposure alone, with the covariates, and interacting with them; given `scores`, each also as a trend.

    The arguments are those of `estimate`, for cross-sectional or prospective data. All models use the rows that are
    complete for the largest, so that their likelihoods can be compared.
    """
    covariates, level = as_names(covariates), confidence_level(level)
    sample = read_sample(data, outcome=outcome, risk_factors=[exposure, *covariates], count=count)
    forms = [(False, False), (True, False), (True, True)] if covariates else [(False, False)]

    models = []
    for (adjusted, interaction), trend in product(forms, [False, True] if scores else [False]):
        result = problem = None
        try:
            result = estimate(
                data[sample.used],
                outcome=outcome,
                exposure=exposure,
                reference=reference,
                count=count,
                scores=scores if trend else None,
                covariates=covariates if adjusted else (),
                covariate_references=covariate_references if adjusted else None,
                interactions=covariates if interaction else (),
                level=level,
            )
        except InputError as error:
            problem = str(error)
        models.append(ComparedModel(trend, adjusted, interaction, result, problem))

    table = _collapsed(sample, exposure, reference)
    try:
        return Comparison(tuple(models), table, _without_model(table, level), None, sample.notes)
    except InputError as error:
        return Comparison(tuple(models), table, {}, str(error), sample.notes)


def _collapsed(sample: Sample, exposure: str, reference: Hashable) -> pd.DataFrame:
    exposed = (sample.patterns[exposure] != reference).to_numpy()
    groups = {"exposed": exposed, "unexposed": ~exposed, "everyone": exposed | ~exposed}
    counts = [(sample.ill[rows].sum(), sample.well[rows].sum(), sample.totals[rows].sum()) for rows in groups.values()]
    table = pd.DataFrame(counts, index=list(groups), columns=["ill", "well", "people"])
    return table.assign(risk=table["ill"] / table["people"])


def _without_model(table: pd.DataFrame, level: float) -> dict[str, Estimate]:
    cells = {
        f"{group}_{state}": float(table.loc[group, state])
        for group in ("exposed", "unexposed")
        for state in ("ill", "well")
    }
    by_design = {name: two_by_two(**cells, design=name, level=level) for name in ("prospective", "cross-sectional")}
    # A 2 × 2 table assumes no model, so its cross-sectional variance is already the robust one.
    return {**by_design, "robust": by_design["cross-sectional"]}
