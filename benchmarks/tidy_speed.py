"""Times `prepare.tidy`. The aims are 2 s for an agency's file, and at most 13 times the time for ten times the rows.

Run with `python -m benchmarks.tidy_speed [FOLDER]`, where FOLDER holds the downloads named below. The tables for
scaling are simulated, with totals over sex and age, and a parent of all the areas. Each time is the best of three.
"""

import sys
import timeit
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from core import files, prepare

DOWNLOADS: dict[str, dict[str, Any]] = {
    "brfss_tobacco.csv": {"kind": "shares", "keep": {"MeasureDesc": ["Smoking Status"]}},
    "eurostat_tps00001.tsv": {"kind": "indicator"},
    "fingertips_tobacco_northwest.csv": {"kind": "shares", "keep": {"Indicator ID": [92443, 92534]}},
    "gbd_2019.csv": {"kind": "outcomes", "keep": {"measure": ["Deaths"], "metric": ["Number"]}},
    "nomis_DC2012EW.csv": {"kind": "population"},
    "ons_mye_2019.xls": {"kind": "population"},
    "owid_share-of-adults-who-smoke.csv": {"kind": "indicator"},
    "wonder_113_sex_age.txt": {"kind": "outcomes"},
    "wonder_county_cause_2017.txt": {"kind": "outcomes", "add_over": ["Cause of death"]},
    "wonder_pancreas_sex_year.txt": {"kind": "outcomes"},
    "wonder_pancreas_state_year.txt": {"kind": "outcomes"},
}
SHEETS = {"ons_mye_2019.xls": ["MYE2 - Males", "MYE2 - Females"]}
AGES = [*(f"{start}-{start + 4}" for start in range(0, 85, 5)), "85+"]


def simulated(areas: int, *, wide: bool) -> pd.DataFrame:
    counts = np.random.default_rng(0).poisson(200, (areas, 2, len(AGES)))
    for axis in range(counts.ndim):
        counts = np.concatenate([counts, counts.sum(axis=axis, keepdims=True)], axis=axis)
    labels = {
        "Area": [*(f"District {number}" for number in range(areas)), "National"],
        "Sex": ["Male", "Female", "Persons"],
        "Age": [*AGES, "All ages"],
    }
    deaths = pd.Series(counts.ravel(), pd.MultiIndex.from_product(labels.values(), names=list(labels)), name="Deaths")
    return (deaths.unstack("Age") if wide else deaths).reset_index()


def read(path: Path) -> pd.DataFrame:
    if path.name not in SHEETS:
        return files.read_table(path).frame
    return prepare.stack_sheets({sheet: files.read_table(path, sheet=sheet).frame for sheet in SHEETS[path.name]})


def timed(name: str, frame: pd.DataFrame, **keywords: Any) -> float:
    results = []
    seconds = min(timeit.repeat(lambda: results.append(prepare.tidy(frame, **keywords)), number=1, repeat=3))
    if results[0].questions:
        raise SystemExit(f"{name} stopped at a question: {results[0].questions[0].text}")
    print(f"{name:<36}{len(frame):>9,} rows × {frame.shape[1]:<6,}{seconds:6.2f} s")
    return seconds


def main() -> None:
    for folder in map(Path, sys.argv[1:]):
        for name, keywords in DOWNLOADS.items():
            timed(name, read(folder / name), **keywords)
    for name, wide in (("long", False), ("wide", True)):
        small, large = (timed(name, simulated(areas, wide=wide), kind="outcomes") for areas in (2000, 20_000))
        print(f"{name}: ten times the rows takes {large / small:.1f} times as long")


if __name__ == "__main__":
    main()
