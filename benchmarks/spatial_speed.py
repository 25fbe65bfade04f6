"""The spatial model's effective draws per CPU second on the joint reference case, against PyMC with nutpie.

Run from the checkout with `OMP_NUM_THREADS=1 python -m benchmarks.spatial_speed PEER_PYTHON`, on Linux or macOS.
PEER_PYTHON belongs to an environment with pymc and nutpie. The exit code is 1 if a target is missed.

Both sides run four chains, count their warm-up, and are judged by the bulk ESS of their worst area and outcome.
Ours also counts its checks and diagnostics. The peer's compile time is left out, and its better form is the rival.
"""

import argparse
import json
import resource
import statistics
import subprocess
import sys
import time
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy.spatial import Delaunay

from core.areas import SpatialFit, fit_spatial

FOLDER = Path(__file__).resolve().parents[2] / "shared" / "test-data" / "areas"
SEXES = ("male", "female")
OUTCOMES = [f"{measure}_{sex}" for measure in ("logit_prevalence", "log_mortality") for sex in SEXES]
LEAST_SPEED_UP = 1.5
MOST_SDS_APART = 0.2
LARGE_MAP = 3100
MOST_SECONDS = 90
MOST_GIGABYTES = 1.2


def timed_fit(neighbours: pd.DataFrame, data: pd.DataFrame, seed: int) -> tuple[SpatialFit, float]:
    start = time.process_time()
    fit = fit_spatial(
        neighbours,
        counts={f"log_mortality_{sex}": (data[f"deaths_{sex}"], data[f"expected_{sex}"]) for sex in SEXES},
        estimates={f"logit_prevalence_{sex}": (data[f"logit_{sex}"], data[f"logit_se_{sex}"]) for sex in SEXES},
        seed=seed,
    )
    return fit, time.process_time() - start


def report(name: str, ess: float, seconds: float) -> float:
    print(f"{name}: {ess:,.0f} effective draws in {seconds:.1f} CPU s, {ess / seconds:,.0f} a second", flush=True)
    return ess / seconds


def run_peer(python: str, form: str) -> Any:
    script = Path(__file__).with_name("spatial_speed_pymc.py")
    done = subprocess.run([python, str(script), str(FOLDER), form], capture_output=True, text=True, check=False)
    if done.returncode:
        sys.exit(done.stderr)
    return json.loads(done.stdout.splitlines()[-1])


def against_peer(python: str) -> bool:
    data = pd.read_csv(FOLDER / "joint_input.csv", index_col="area")
    runs = [timed_fit(pd.read_csv(FOLDER / "joint_neighbours.csv"), data, seed) for seed in range(3)]
    ours = [report(f"fit_spatial, seed {seed}", fit.least_ess, seconds) for seed, (fit, seconds) in enumerate(runs)]
    peers = [run_peer(python, form) for form in ("centred", "non-centred")]
    speed_up = statistics.median(ours) / max(report(peer["name"], peer["ess"], peer["seconds"]) for peer in peers)
    summary = pd.concat([runs[0][0].summary(name).loc[data.index] for name in OUTCOMES])
    apart = max(((summary["mean"] - np.ravel(peer["means"])).abs() / summary["sd"]).max() for peer in peers)
    print(f"Median speed-up {speed_up:.1f} (target {LEAST_SPEED_UP}); means at most {apart:.2f} SD from the peer's")
    return bool(speed_up >= LEAST_SPEED_UP and apart < MOST_SDS_APART and all(fit.converged for fit, _ in runs))


def simulated_map() -> tuple[pd.DataFrame, pd.DataFrame]:
    """Areas as unequal as US counties."""
    random = np.random.default_rng(0)
    places = random.random((LARGE_MAP, 2))
    triangles = Delaunay(places).simplices
    pattern = 0.3 * np.sin(6 * places[:, 0]) * np.cos(5 * places[:, 1])
    size = random.lognormal(0, 1.4, LARGE_MAP)
    data = pd.DataFrame(index=range(LARGE_MAP))
    for sex in SEXES:
        data[f"expected_{sex}"] = 40 * size
        data[f"deaths_{sex}"] = random.poisson(40 * size * np.exp(random.normal(pattern, 0.05)))
        data[f"logit_{sex}"], data[f"logit_se_{sex}"] = random.normal(pattern - 3, 0.12), 0.12
    return pd.DataFrame({"a": triangles.ravel(), "b": np.roll(triangles, 1, axis=1).ravel()}), data


def at_scale() -> bool:
    fit, seconds = timed_fit(*simulated_map(), seed=0)
    gigabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e9 if sys.platform == "darwin" else 1e9 / 1024)
    print(
        f"{LARGE_MAP:,} areas, four outcomes: {seconds:.0f} CPU s (target {MOST_SECONDS}), {gigabytes:.2f} GB "
        f"(target {MOST_GIGABYTES}), worst R-hat {fit.worst_rhat:.4f}, least ESS {fit.least_ess:,.0f}"
    )
    return fit.converged and seconds <= MOST_SECONDS and gigabytes <= MOST_GIGABYTES


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("peer_python", help="the Python of an environment with pymc and nutpie")
    met = [against_peer(parser.parse_args().peer_python), at_scale()]
    print("Every target is met." if all(met) else "A target is missed.")
    return int(not all(met))


if __name__ == "__main__":
    sys.exit(main())
