"""A logistic fit that either converges to finite coefficients or says why it cannot."""

import warnings
from dataclasses import dataclass

import numpy as np
from scipy.optimize import linprog
from scipy.special import expit, log_expit
from statsmodels.genmod.families import Binomial
from statsmodels.genmod.generalized_linear_model import GLM

from .._checks import InputError, listed, quoted
from .._columns import Floats
from .._design import Design
from ._sample import Sample

_COLLINEAR_BELOW = 1e-7
# Under separation the log odds run off towards infinity; only then is the exact check worth its time.
_EXTREME_LOG_ODDS = 12


@dataclass(frozen=True)
class LogisticFit:
    """Fitted on centred, scaled terms with an intercept first, so that a column's units cannot upset it."""

    coefficients: Floats
    covariance: Floats
    centres: Floats
    scales: Floats
    matrix: Floats

    @property
    def log_odds(self) -> Floats:
        return self.matrix @ self.coefficients

    @property
    def risks(self) -> Floats:
        return np.asarray(expit(self.log_odds))

    def standardised(self, terms: Floats) -> Floats:
        return _standardised(terms, self.centres, self.scales)

    def log_likelihood(self, sample: Sample) -> float:
        """Summed over people, so that counts and individual rows agree."""
        return float(sample.ill @ log_expit(self.log_odds) + sample.well @ log_expit(-self.log_odds))


def fit_logistic(design: Design, sample: Sample) -> LogisticFit:
    terms = design.matrix(sample.patterns)
    names = [term.name for term in design.terms]
    centres, scales = terms.mean(axis=0), np.ptp(terms, axis=0)
    scales[scales == 0] = 1
    matrix = _standardised(terms, centres, scales)
    _refuse_collinear(matrix, names)

    with warnings.catch_warnings():
        # A saturated model trips statsmodels' separation and zero-residual warnings; both are checked properly below.
        warnings.simplefilter("ignore")
        model = GLM(sample.ill / sample.totals, matrix, family=Binomial(), var_weights=sample.totals)
        # The tolerance is relative too, because one outlying value makes a scaled coefficient huge.
        result = model.fit(atol=1e-8, rtol=1e-8, tol_criterion="params", maxiter=60)

    log_odds = matrix @ result.params
    if not result.converged or np.abs(log_odds).max() > _EXTREME_LOG_ODDS:
        _refuse_separated(matrix, design, sample)
    if not result.converged:
        raise InputError("The model did not converge. Group sparse levels, or leave out a covariate or interaction.")
    information = (matrix.T * (sample.totals * expit(log_odds) * expit(-log_odds))) @ matrix
    return LogisticFit(result.params, np.linalg.inv(information), centres, scales, matrix)


def _standardised(terms: Floats, centres: Floats, scales: Floats) -> Floats:
    return np.column_stack([np.ones(len(terms)), (terms - centres) / scales])


def _refuse_collinear(matrix: Floats, names: list[str]) -> None:
    # Each diagonal entry of R is what a term adds to those before it; with too few patterns the rest add nothing.
    added = np.zeros(matrix.shape[1])
    diagonal = np.abs(np.diag(np.linalg.qr(matrix, mode="r")))
    added[: len(diagonal)] = diagonal
    redundant = np.flatnonzero(added[1:] < _COLLINEAR_BELOW)
    if len(redundant):
        raise InputError(
            f"The term '{names[redundant[0]]}' cannot be estimated: nobody has it, or the other terms already "
            "determine it (collinearity). Leave it out, or group its levels."
        )


def _refuse_separated(matrix: Floats, design: Design, sample: Sample) -> None:
    """Albert and Anderson's condition: some direction raises the odds only of the ill, or lowers only the well's."""
    mixed = (sample.ill > 0) & (sample.well > 0)
    signed = matrix[~mixed] * np.where(sample.ill[~mixed] > 0, 1, -1)[:, None]
    search = linprog(
        -signed.sum(axis=0),
        A_ub=-signed,
        b_ub=np.zeros(len(signed)),
        A_eq=matrix[mixed],
        b_eq=np.zeros(mixed.sum()),
        bounds=(-1, 1),
    )
    if search.status != 0 or -search.fun < 1e-6:
        return

    # The search's direction can take in innocent terms, so blame one that separates by itself if there is one.
    ill, well = matrix[sample.ill > 0, 1:], matrix[sample.well > 0, 1:]
    alone = (ill.min(axis=0) >= well.max(axis=0)) | (ill.max(axis=0) <= well.min(axis=0))
    blamed = alone if alone.any() else np.abs(search.x[1:]) > 1e-6
    involved = [term.name for term, is_blamed in zip(design.terms, blamed, strict=True) if is_blamed]
    cause = _one_sided_group(design, sample) or f"The ill and the well are told apart perfectly by {listed(involved)}"
    raise InputError(
        f"{cause}, so an odds ratio would be zero or infinite (separation). Group sparse levels, or choose a simpler "
        "model."
    )


def _one_sided_group(design: Design, sample: Sample) -> str | None:
    """A level, or pair of levels, in which everyone has the same outcome: the usual cause, and the easiest to mend."""
    grouped = [
        variable.name
        for variable in design.variables
        if variable.levels is not None or sample.patterns[variable.name].nunique() == 2
    ]
    pairs = [list(pair) for pair in design.interactions if set(pair) <= set(grouped)]
    for names in [[name] for name in grouped] + pairs:
        for levels, rows in sample.patterns.groupby(names, observed=True).indices.items():
            if not sample.ill[rows].any() or not sample.well[rows].any():
                values = levels if len(names) > 1 else [levels]
                where = " and ".join(f"'{name}' is {quoted(value)}" for name, value in zip(names, values, strict=True))
                return f"{'Everyone' if sample.ill[rows].any() else 'Nobody'} is ill where {where}"
    return None
