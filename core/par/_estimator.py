"""The adjusted attributable fraction from a logistic model."""

import math
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from .._checks import InputError, confidence_level, listed, one_of
from .._design import Design, code_variable
from .._estimate import Estimate, exp_or_infinity, fraction_estimate, ratio_limits
from ._fraction import case_control_fraction, coefficient_variances, fraction_variance, population_fraction
from ._lack_of_fit import LackOfFit, lack_of_fit
from ._logistic import LogisticFit, fit_logistic
from ._sample import Sample, read_sample

DESIGNS = ("cross-sectional", "prospective", "case-control")
_FEW_CASES = 10


@dataclass(frozen=True, eq=False)
class AttributableRisk:
    """The result of `estimate`.

    `fraction` moves the exposure to its reference. `overall` also moves the covariates in `covariate_references`,
    and is None without them. `fraction_by_method` and `overall_by_method` hold the same fractions under every
    variance that suits the data. `odds_ratios` has a row per term, with odds_ratio, lower, upper, estimate and se
    (the last two on the log scale) and parts, the term's (column, level) pairs. `minus_two_log_likelihood` is None
    for a survey. `notes` tell of rows left out and of cautions.
    """

    fraction: Estimate
    overall: Estimate | None
    fraction_by_method: Mapping[str, Estimate]
    overall_by_method: Mapping[str, Estimate]
    odds_ratios: pd.DataFrame
    minus_two_log_likelihood: float | None
    lack_of_fit: LackOfFit
    people: int
    cases: int
    notes: tuple[str, ...]


def estimate(
    data: pd.DataFrame,
    *,
    outcome: str,
    exposure: str,
    reference: Hashable,
    covariates: Sequence[str] = (),
    count: str | None = None,
    design: str = "cross-sectional",
    robust: bool = False,
    weights: str | None = None,
    strata: str | None = None,
    cluster: str | None = None,
    scores: Mapping[Hashable, float] | None = None,
    interactions: Sequence[str] = (),
    covariate_references: Mapping[str, Hashable] | None = None,
    level: float = 0.95,
) -> AttributableRisk:
    """The share of cases that would not occur with everyone's `exposure` at `reference` and covariates as they are.

    `outcome` is 1 for ill and 0 for well. Text and categorical columns are factors; numeric ones enter linearly.
    `count` names a column of people per row. `scores` maps the exposure's levels to numbers and fits it as a trend.
    `interactions` names the covariates across which the exposure's effect may differ. Any of `weights`, `strata` and
    `cluster` selects the survey variance; otherwise `robust` selects the sandwich, and `design` the model-based one.
    Rows with a missing value are left out and reported in `notes`. Intervals are formed on ln(1 − λ).
    """
    design, level = one_of("design", design, DESIGNS), confidence_level(level)
    covariates, references = as_names(covariates), dict(covariate_references or {})
    sample = read_sample(
        data,
        outcome=outcome,
        risk_factors=[exposure, *covariates],
        count=count,
        weights=weights,
        strata=strata,
        cluster=cluster,
    )
    model = _design(sample, exposure, reference, scores, covariates, as_names(interactions), references)
    fit = fit_logistic(model, sample)

    is_survey = any(name is not None for name in (weights, strata, cluster))
    chosen = "survey" if is_survey else "robust" if robust else design
    model_based = ["case-control"] if design == "case-control" else ["prospective", "cross-sectional"]
    methods = ["survey"] if is_survey else [*model_based, "robust"]

    def by_method(at_reference: list[str]) -> dict[str, Estimate]:
        moved = fit.standardised(model.matrix(sample.patterns, at_reference=at_reference))
        with np.errstate(over="ignore", invalid="ignore"):
            fraction = (case_control_fraction if design == "case-control" else population_fraction)(fit, sample, moved)
            variances = {method: fraction_variance(fraction, fit, sample, method) for method in methods}
        if not (fraction.value < 1 and math.isfinite(variances[chosen])):
            raise InputError(f"The reference for {listed(at_reference)} is too far from the data. Choose a nearer one.")
        if not variances[chosen] >= 0:
            raise InputError(f"The model fits too badly for a {chosen} standard error. Use robust errors.")
        return {
            method: fraction_estimate(fraction.value, math.sqrt(variance), level=level, method=method)
            for method, variance in variances.items()
            if variance >= 0
        }

    fractions = by_method([exposure])
    overall = by_method([exposure, *references]) if references else {}
    people = sample.sampling.people[sample.used]
    return AttributableRisk(
        fraction=fractions[chosen],
        overall=overall.get(chosen),
        fraction_by_method=fractions,
        overall_by_method=overall,
        odds_ratios=_odds_ratios(model, fit, sample, chosen, level),
        minus_two_log_likelihood=None if is_survey else -2 * fit.log_likelihood(sample),
        lack_of_fit=LackOfFit("not tested: the rows come from a survey") if is_survey else lack_of_fit(fit, sample),
        people=int(people.sum()),
        cases=int(people @ sample.row_is_ill),
        notes=(*sample.notes, *_cautions(model, sample, moved=[exposure, *references])),
    )


def as_names(names: Sequence[str]) -> list[str]:
    """A lone name is one column, not a sequence of letters."""
    return [names] if isinstance(names, str) else list(names)


def _design(
    sample: Sample,
    exposure: str,
    reference: Hashable,
    scores: Mapping[Hashable, float] | None,
    covariates: list[str],
    interactions: list[str],
    references: dict[str, Hashable],
) -> Design:
    if reference is None or reference is pd.NA:
        raise InputError(f"Name the reference level of '{exposure}': the value that counts as unexposed.")
    for argument, names in (("interactions", interactions), ("covariate_references", list(references))):
        if strangers := [name for name in names if name not in covariates]:
            raise InputError(f"{argument} names {listed(strangers)}, which must also be among the covariates.")
    variables = (
        code_variable(sample.patterns[exposure], reference=reference, scores=scores),
        *(code_variable(sample.patterns[name], reference=references.get(name)) for name in covariates),
    )
    return Design(variables, tuple((exposure, name) for name in interactions))


def _odds_ratios(model: Design, fit: LogisticFit, sample: Sample, method: str, level: float) -> pd.DataFrame:
    estimates = fit.coefficients[1:] / fit.scales
    errors = coefficient_variances(fit, sample, method)[1:] ** 0.5 / fit.scales
    return pd.DataFrame(
        [
            (exp_or_infinity(log_ratio), *ratio_limits(log_ratio, se, level=level), log_ratio, se, term.parts)
            for term, log_ratio, se in zip(model.terms, estimates, errors, strict=True)
        ],
        index=pd.Index([term.name for term in model.terms], name="term"),
        columns=["odds_ratio", "lower", "upper", "estimate", "se", "parts"],
    )


def _cautions(model: Design, sample: Sample, *, moved: list[str]) -> list[str]:
    cautions = []
    for variable in model.variables:
        if variable.name in moved and variable.levels is None:
            from_reference = variable.encode(sample.patterns[variable.name])
            if from_reference.min() > 0 or from_reference.max() < 0:
                cautions.append(f"The reference for '{variable.name}' lies outside the data: the model extrapolates.")

    exposure = model.variables[0]
    if exposure.levels is not None or sample.patterns[exposure.name].nunique() == 2:
        at_reference = np.count_nonzero(exposure.encode(sample.patterns[exposure.name]), axis=1) == 0
        cases = sample.sampling.people[sample.used] @ (sample.row_is_ill & at_reference[sample.pattern_of_row])
        if 0 < cases < _FEW_CASES:
            cautions.append(
                f"Only {cases:.0f} of the cases {'is' if cases == 1 else 'are'} at the reference level of "
                f"'{exposure.name}', so the fraction and its interval are rough."
            )
    return cautions
