"""A Cox fit at 200,000 rows and ten covariates, against lifelines and R's coxph, and at ten times the rows.

Run from the checkout with `OPENBLAS_NUM_THREADS=1 python -m benchmarks.cox_speed PEER_PYTHON`, on Linux or macOS, with
R and its survival package (Debian's r-cran-survival). PEER_PYTHON belongs to an environment with lifelines.
The exit code is 1 if a target is missed.

Times in whole days and times that never tie take different paths in all three programs, so both are measured.
Each program's public function is timed in CPU seconds, from a table in memory, with Efron ties.
"""

import argparse
import json
import math
import multiprocessing
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from core import cohort

ROWS = 200_000
TERMS = [f"x{number}" for number in range(10)]
RUNS = 5
PEER_RUNS = 3
LEAST_SPEED_UP = 2
MOST_GROWTH = 13


@dataclass(frozen=True)
class Timing:
    """The median CPU `seconds`, and the first term's result."""

    name: str
    seconds: float
    estimate: float
    se: float


def simulate(rows: int, *, tied: bool) -> pd.DataFrame:
    """Ten correlated terms and up to ten years of follow-up, in which about two in five have the event."""
    rng = np.random.default_rng(1972)
    shared = rng.normal(size=rows)
    table = pd.DataFrame({name: 0.5 * shared + rng.normal(size=rows) for name in TERMS})
    onset = rng.exponential(3650 * np.exp(-table.to_numpy() @ np.linspace(0.4, -0.2, len(TERMS))))
    end = np.minimum(onset, rng.uniform(0, 3650, rows))
    return table.assign(time=np.ceil(end) if tied else end, event=(onset == end).astype(int))


def measure(rows: int, tied: bool) -> Timing:
    table, seconds = simulate(rows, tied=tied), []
    for _ in range(RUNS):
        start = time.process_time()
        first = cohort.fit_cox(table, time="time", event="event", covariates=TERMS).coefficients.iloc[0]
        seconds.append(time.process_time() - start)
    return Timing(f"fit_cox, {rows:,} rows", statistics.median(seconds), first["estimate"], first["se"])


def in_a_fresh_process(rows: int, *, tied: bool) -> Timing:
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(measure, rows, tied).result()


def in_peers(table: pd.DataFrame, python: str) -> list[Timing]:
    here = Path(__file__)
    commands = (["Rscript", str(here.with_suffix(".R"))], [python, str(here.with_stem("cox_speed_lifelines"))])
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "cohort.bin")
        table.to_numpy(dtype="<f8").T.tofile(path)
        arguments = [str(path), str(PEER_RUNS), *table.columns]
        return [Timing(**json.loads(subprocess.check_output([*command, *arguments]))) for command in commands]


def compare(python: str, *, tied: bool) -> bool:
    ours, large = in_a_fresh_process(ROWS, tied=tied), in_a_fresh_process(10 * ROWS, tied=tied)
    peers = in_peers(simulate(ROWS, tied=tied), python)
    print(f"\n{'Times in whole days' if tied else 'Untied times':<32}{'seconds':>9}{'estimate':>11}{'se':>11}")
    for timing in (ours, *peers, large):
        print(f"{timing.name:<32}{timing.seconds:>9.3f}{timing.estimate:>11.6f}{timing.se:>11.6f}")

    speed_up, growth = min(peer.seconds for peer in peers) / ours.seconds, large.seconds / ours.seconds
    agrees = all(
        math.isclose(getattr(ours, key), getattr(peer, key), rel_tol=1e-4)
        for key in ("estimate", "se")
        for peer in peers
    )
    targets = {
        f"{speed_up:.1f} times as fast as the faster peer (at least {LEAST_SPEED_UP})": speed_up >= LEAST_SPEED_UP,
        f"Ten times the rows takes {growth:.1f} times as long (at most {MOST_GROWTH})": growth <= MOST_GROWTH,
        "The estimate and its error agree with both peers": agrees,
    }
    for target, met in targets.items():
        print(f"{'met' if met else 'MISSED':<8}{target}", flush=True)
    return all(targets.values())


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("peer_python")
    python = parser.parse_args().peer_python
    if shutil.which("Rscript") is None:
        sys.exit("Rscript was not found. Install R and its survival package (Debian's r-cran-survival).")
    print(f"Ten terms; median of {RUNS} runs ({PEER_RUNS} for the peers, at {ROWS:,} rows)")
    met = [compare(python, tied=tied) for tied in (True, False)]
    return int(not all(met))


if __name__ == "__main__":
    sys.exit(main())
