"""One variance engine: every estimator hands over its per-person influence values."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ._columns import Floats, Integers


@dataclass(frozen=True)
class Sampling:
    """How the rows were drawn. It covers rows left out of the fit too, so that every cluster stays in the variance.

    A row stands for `people` identical people, each with survey weight `weights`. `strata` and `clusters` are codes
    from 0, with no cluster code shared between strata. With no clusters each person is one.
    """

    people: Floats
    weights: Floats
    strata: Integers
    clusters: Integers | None

    def clusters_per_stratum(self) -> Floats:
        if self.clusters is None:
            return np.bincount(self.strata, self.people).astype(float)
        return np.bincount(self.stratum_of_cluster()).astype(float)

    def stratum_of_cluster(self) -> Integers:
        _, first_rows = np.unique(np.asarray(self.clusters), return_index=True)
        return self.strata[first_rows]


def sandwich_variance(influence: Floats, people: Floats) -> Floats:
    """Σ u², per column of `influence`, where a row counts `people` times."""
    return np.asarray(people @ influence**2)


def survey_variance(influence: Floats, sampling: Sampling) -> Floats:
    """The with-replacement variance Σ_h n_h / (n_h − 1) Σ_c (t_hc − mean_h)², per column of `influence`.

    t_hc is the weighted total of cluster c among the n_h of stratum h. A stratum with one cluster is measured from
    the mean over all clusters, which is zero for influence values; this tends to overstate the variance.
    """
    totals = influence * sampling.weights[:, None]
    repeats, strata = sampling.people, sampling.strata
    if sampling.clusters is not None:
        totals = _sum_by(sampling.clusters, totals * repeats[:, None])
        repeats, strata = np.ones(len(totals)), sampling.stratum_of_cluster()

    sizes = sampling.clusters_per_stratum()
    means = _sum_by(strata, totals * repeats[:, None]) / np.maximum(sizes, 1)[:, None]
    means[sizes <= 1] = 0
    corrections = sizes / np.maximum(sizes - 1, 1)
    return sandwich_variance(totals - means[strata], repeats * corrections[strata])


def _sum_by(codes: Integers, values: Floats) -> Floats:
    return np.asarray(pd.DataFrame(values).groupby(codes).sum())
