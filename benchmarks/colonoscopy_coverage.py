"""Bias and coverage of the colonoscopy fit over programmes simulated from the published model, at the paper's size.

Run with `OPENBLAS_NUM_THREADS=1 python -m benchmarks.colonoscopy_coverage`. The aim is that 95% intervals cover
92-98% of the time, averaged over terms. `--bootstrap 0` checks the model-based errors alone, in seconds.
"""

import argparse

import numpy as np
import pandas as pd

from core import colonoscopy
from core.colonoscopy._model import PUBLISHED


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--programmes", type=int, default=100)
    parser.add_argument("--bootstrap", type=int, default=300)
    options = parser.parse_args()
    fits = [
        colonoscopy.fit(colonoscopy.simulate_programme(seed=seed), bootstrap=options.bootstrap, seed=seed)
        for seed in range(options.programmes)
    ]
    table = pd.concat(each.coefficients for each in fits)
    truth = PUBLISHED.estimates.rename({"Melbourne": "site: Melbourne"})
    errors = table["estimate"] - truth[table.index]
    by_term = errors.groupby("term", sort=False)
    summary = pd.DataFrame({"bias": by_term.mean(), "bias / its error": by_term.mean() / by_term.sem()})
    summary = summary.assign(truth=truth, sd=by_term.std())
    kinds = ["model", "bootstrap"] if options.bootstrap else ["model"]
    for kind in kinds:
        summary[f"{kind} se"] = table[f"{kind}_se"].groupby("term").mean()
        summary[f"{kind} coverage"] = (errors.abs() <= 1.959964 * table[f"{kind}_se"]).groupby("term").mean()
    print(summary.round(3).to_string())
    print(f"Largest bias: {np.abs(summary['bias'] / summary['sd']).max():.2f} of an estimate's standard deviation")
    print(f"Terms left out: {sum(len(each.left_out) for each in fits)}")
    print(f"Resamples set aside: {sum(each.failed_resamples for each in fits)} of {options.bootstrap * len(fits):,}")
    for kind in kinds:
        coverage = summary[f"{kind} coverage"].mean()
        print(f"Coverage with {kind} errors: {coverage:.1%}   {'met' if 0.92 <= coverage <= 0.98 else 'MISSED'}")


if __name__ == "__main__":
    main()
