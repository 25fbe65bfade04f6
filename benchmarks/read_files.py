"""Time and peak memory of `read_table` on a clean CSV file, as ratios to `pandas.read_csv` in the same run.

Run from the checkout with `python -m benchmarks.read_files`. Each reading has a process of its own.
"""

import argparse
import multiprocessing
import statistics
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
import pandas as pd

from core.files import read_table

READERS = ("pandas.read_csv", "read_table")


def survey(rows: int) -> pd.DataFrame:
    """Fifteen simulated columns: an identifier, counts, measurements, labels, an area code and a date."""
    rng = np.random.default_rng(0)
    columns = {
        "id": np.arange(rows),
        "age": rng.integers(18, 90, rows),
        "ill": rng.integers(0, 2, rows),
        "stratum": rng.integers(1, 50, rows),
        "weight": rng.lognormal(8, 1, rows).round(4),
        "sex": rng.choice(["Female", "Male"], rows),
        "smoking": rng.choice(["Never", "Former", "Current"], rows),
        "diabetes": rng.choice(["yes", "no"], rows),
        "area": rng.choice([f"E{6_000_000 + index:08d}" for index in range(300)], rows),
        "seen": np.datetime64("2020-01-01") + rng.integers(0, 1500, rows),
    }
    return pd.DataFrame(columns | {f"x{index}": rng.normal(50, 10, rows).round(5) for index in range(5)})


def peak_megabytes() -> float:
    """The most memory that this process has held, or NaN on a system that does not say."""
    status = Path("/proc/self/status")
    return int(status.read_text().partition("VmHWM:")[2].split()[0]) / 1024 if status.exists() else float("nan")


def measure(reader: str, path: Path) -> tuple[float, float]:
    before, start = peak_megabytes(), time.perf_counter()
    if reader == "read_table":
        read_table(path)
    else:
        pd.read_csv(path)
    return time.perf_counter() - start, peak_megabytes() - before


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=1_000_000)
    parser.add_argument("--repeats", type=int, default=3)
    options = parser.parse_args()
    runs: dict[str, list[tuple[float, float]]] = {reader: [] for reader in READERS}
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "survey.csv"
        survey(options.rows).to_csv(path, index=False)
        print(f"{options.rows:,} rows, 15 columns, {path.stat().st_size / 2**20:.0f} MB")
        # The readers take turns, so that a busy moment on the machine slows both alike.
        for reader in READERS * options.repeats:
            with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
                runs[reader].append(process.submit(measure, reader, path).result())

    medians = {reader: [statistics.median(each) for each in zip(*runs[reader], strict=True)] for reader in READERS}
    peer_seconds, peer_megabytes = medians[READERS[0]]
    print(f"{'Reader':16} {'seconds':>8} {'÷ pandas':>9} {'added MB':>9} {'÷ pandas':>9}")
    for reader, (seconds, megabytes) in medians.items():
        memory_ratio = megabytes / peer_megabytes if peer_megabytes else float("nan")
        print(f"{reader:16} {seconds:8.2f} {seconds / peer_seconds:9.2f} {megabytes:9.0f} {memory_ratio:9.2f}")


if __name__ == "__main__":
    main()
