"""Time and peak memory of AF(t) with its band, at 200,000 rows, 10 covariates and 50 horizons.

Run from the checkout with `python -m benchmarks.cohort_fraction`. The exit code is 1 if one cause takes 5 s or more, or
if any case reaches 1 GB. Each case has a process of its own, and its peak includes Python and the data.
The last line measures what sharing steps between event times costs in accuracy.
"""

import resource
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from unittest.mock import patch

import numpy as np
import pandas as pd

from core import cohort

ROWS = 200_000
COVARIATES = [f"x{each}" for each in range(10)]
HORIZONS = np.linspace(0.2, 9.9, 50)
MOST_SECONDS = 5
MOST_MEGABYTES = 1000
CASES = {
    "one cause": (1, False),
    "one cause, 20 strata, delayed entry": (1, True),
    "two causes": (2, False),
    "two causes, 20 strata, delayed entry": (2, True),
    "four causes": (4, False),
}


def simulate(rows: int, causes: int) -> pd.DataFrame:
    """Every time and every profile is distinct, so nothing collapses."""
    rng = np.random.default_rng(1995)
    data = pd.DataFrame(rng.normal(size=(rows, len(COVARIATES))), columns=COVARIATES)
    data["exposed"] = (data["x0"] + rng.normal(size=rows) > 0).astype(int)
    rates = 0.03 * np.exp(data.to_numpy() @ rng.uniform(-0.3, 0.5, (data.shape[1], causes)))
    onsets = np.column_stack([np.minimum(rng.exponential(20, rows), 10), rng.exponential(1 / rates)])
    data["time"], data["status"] = onsets.min(axis=1), onsets.argmin(axis=1)
    return data.assign(site=rng.integers(20, size=rows), entry=data["time"] * rng.uniform(-1, 1, rows).clip(0))


def fraction(data: pd.DataFrame, staggered: bool = False) -> pd.DataFrame:
    return cohort.attributable_fraction(
        data,
        time="time",
        event="status",
        exposure="exposed",
        reference=0,
        covariates=COVARIATES,
        times=HORIZONS,
        strata="site" if staggered else None,
        entry="entry" if staggered else None,
    ).table


def measure(causes: int, staggered: bool) -> tuple[int, float, float, float]:
    data = simulate(ROWS, causes)
    clock, processor = time.perf_counter(), time.process_time()
    fraction(data, staggered)
    clock, processor = time.perf_counter() - clock, time.process_time() - processor
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6
    return int((data["status"] > 0).sum()), processor, clock, peak


def main() -> int:
    print(f"{'case':38} {'events':>8} {'CPU, s':>7} {'clock, s':>9} {'peak, MB':>9}")
    missed = False
    for name, (causes, staggered) in CASES.items():
        with ProcessPoolExecutor(1) as pool:
            events, processor, clock, peak = pool.submit(measure, causes, staggered).result()
        met = peak < MOST_MEGABYTES and (causes > 1 or min(processor, clock) < MOST_SECONDS)
        missed |= not met
        print(f"{name:38} {events:8,} {processor:7.2f} {clock:9.2f} {peak:9.0f}{'' if met else '  MISSED'}", flush=True)

    data = simulate(6000, 2)
    with patch("core.cohort._incidence.MOST_STEPS", len(data)):
        exact = fraction(data)
    gap = (fraction(data) - exact).abs()
    print(
        f"Against a step per event time, {len(data):,} rows: fraction within {gap['value'].max():.1e}, "
        f"risk within {gap['risk'].max():.1e}, SE within {(gap['se'] / exact['se']).max():.1e} of itself"
    )
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
