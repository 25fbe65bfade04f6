"""Times the burden of 300 areas × 20 causes × 8 age-sex groups, with 2,000 draws. The aim is 5 s and 1 GB.

Run with `python -m benchmarks.burden_speed`. The tables are simulated, with limits on every share and relative risk.
"""

import resource
import sys
import time
from collections.abc import Callable
from typing import TypeVar

import numpy as np
import pandas as pd

from core import af

Result = TypeVar("Result")

LABELS = {
    "area": [f"Area {number}" for number in range(300)],
    "cause": [f"Cause {number}" for number in range(20)],
    "sex": ["Female", "Male"],
    "age": ["35-54", "55-64", "65-74", "75+"],
    "level": ["current", "former"],
}


def grid(*names: str) -> pd.DataFrame:
    return pd.MultiIndex.from_product([LABELS[name] for name in names], names=names).to_frame(index=False)


def tables() -> tuple[pd.DataFrame, pd.DataFrame, pd.DataFrame]:
    rng = np.random.default_rng(0)
    shares, risks = grid("area", "sex", "age", "level"), grid("cause", "sex", "age", "level")
    outcomes = grid("cause", "area", "sex", "age")
    share, ratio = rng.uniform(0.1, 0.35, len(shares)), rng.uniform(1.2, 10, len(risks))
    return (
        shares.assign(share=share, lower=0.8 * share, upper=1.25 * share),
        risks.assign(relative_risk=ratio, lower=0.7 * ratio, upper=1.5 * ratio),
        outcomes.assign(count=rng.poisson(20, len(outcomes)), population=20_000, life_expectancy=15),
    )


def timed(name: str, work: Callable[[], Result]) -> Result:
    start = time.perf_counter()
    result = work()
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e6 / 1024)
    print(f"{name:<36}{time.perf_counter() - start:6.2f} s   peak so far {peak:,.0f} MB")
    return result


def main() -> None:
    given = tables()
    burden = timed("burden, with every one-way margin", lambda: af.burden(*given))
    timed("scenario: target in every group", lambda: burden.avoided(af.Target("current", 0.12, to="former")))
    timed("scenario: overall target", lambda: burden.avoided(af.Target("current", 0.12, overall=True)))
    timed("drivers", burden.drivers)
    timed("by area and cause", lambda: burden.by("area", "cause"))


if __name__ == "__main__":
    main()
