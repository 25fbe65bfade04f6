"""The fraction that a fitted model implies, and its variance under each way of sampling.

With fitted risks p_i, and p0_i after moving person i to the reference, λ = 1 − Σ p0_i / Σ p_i. Write J = ∂λ/∂b,
V for the inverse information, s_i for the score, and h_i for person i's direct effect on λ with b held fixed:

    prospective       J′VJ
    cross-sectional   J′VJ + Σ h_i² + 2 J′V Σ s_i h_i     Basu and Landis, Am J Epidemiol 1995;142:1338-43, eq. 8
    robust            Σ (h_i + J′V s_i)²
    survey            the robust terms, totalled by cluster within strata

Case-control data give λ = 1 − the mean over cases of 1 / OR_i (Bruzzi et al., Am J Epidemiol 1985;122:904-14),
with the second formula for its variance.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import expit

from .._columns import Floats
from .._variance import sandwich_variance, survey_variance
from ._logistic import LogisticFit
from ._sample import Sample


@dataclass(frozen=True)
class Linearised:
    """λ, its `gradient` J, and `direct`: h for a well (row 0) and an ill (row 1) person of each pattern."""

    value: float
    gradient: Floats
    direct: Floats


def population_fraction(fit: LogisticFit, sample: Sample, moved: Floats) -> Linearised:
    risks, moved_risks = fit.risks, expit(moved @ fit.coefficients)
    cases = sample.totals @ risks
    remaining = sample.totals @ moved_risks / cases
    slope = (sample.totals * risks * (1 - risks)) @ fit.matrix
    moved_slope = (sample.totals * moved_risks * (1 - moved_risks)) @ moved
    direct = (remaining * risks - moved_risks) / cases
    return Linearised(float(1 - remaining), (remaining * slope - moved_slope) / cases, np.stack([direct, direct]))


def case_control_fraction(fit: LogisticFit, sample: Sample, moved: Floats) -> Linearised:
    shift = moved - fit.matrix
    inverse_odds_ratios = np.exp(shift @ fit.coefficients)
    cases = sample.ill.sum()
    remaining = sample.ill @ inverse_odds_ratios / cases
    direct = (remaining - inverse_odds_ratios) / cases
    gradient = -(sample.ill * inverse_odds_ratios) @ shift / cases
    return Linearised(float(1 - remaining), gradient, np.stack([np.zeros_like(direct), direct]))


def fraction_variance(fraction: Linearised, fit: LogisticFit, sample: Sample, method: str) -> float:
    lever = fit.covariance @ fraction.gradient
    model_based = float(fraction.gradient @ lever)
    if method == "prospective":
        return model_based
    through_fit = _residuals(fit) * (fit.matrix @ lever)
    if method in ("robust", "survey"):
        return float(_empirical_variance((fraction.direct + through_fit)[..., None], sample, method)[0])
    people = np.stack([sample.well, sample.ill])
    return model_based + float(np.sum(people * fraction.direct * (fraction.direct + 2 * through_fit)))


def coefficient_variances(fit: LogisticFit, sample: Sample, method: str) -> Floats:
    if method in ("robust", "survey"):
        return _empirical_variance(_residuals(fit)[..., None] * (fit.matrix @ fit.covariance), sample, method)
    return np.diag(fit.covariance)


def _residuals(fit: LogisticFit) -> Floats:
    return np.stack([-fit.risks, 1 - fit.risks])


def _empirical_variance(influence: Floats, sample: Sample, method: str) -> Floats:
    """`influence` is indexed by outcome, pattern and quantity."""
    if method == "robust":
        return sandwich_variance(np.concatenate(influence), np.concatenate([sample.well, sample.ill]))
    by_row = np.zeros((len(sample.used), influence.shape[-1]))
    by_row[sample.used] = influence[sample.row_is_ill.astype(int), sample.pattern_of_row]
    return survey_variance(by_row, sample.sampling)
