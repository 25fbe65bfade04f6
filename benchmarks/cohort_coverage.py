"""Does the 95% band for AF(t) hold the truth 93-97% of the time at each of three horizons?

Run from the checkout with `python -m benchmarks.cohort_coverage`. The exit code is 1 if a horizon misses that range.
The quick tests draw on the same simulated cohorts.
"""

import sys
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from core import cohort

REPLICATES = 2000
SEED = 1995
TARGET = (0.93, 0.97)
PEOPLE = 1000
HORIZONS = (2.0, 5.0, 8.0)
SHAPE = 1.3

Floats = NDArray[np.float64]


@dataclass(frozen=True)
class Study:
    """Weibull hazards, a three-level exposure confounded by age, and random censoring.

    A `staggered` study has two strata with different baselines, and half its people enter late if still event-free.
    """

    competing: bool
    staggered: bool = False

    def rates(self, dose: Floats, age: Floats, site: Floats) -> tuple[Floats, Floats]:
        """Each cause's cumulative hazard is its rate times time to the power `SHAPE`."""
        own = 0.02 * np.exp(0.5 * (dose == 1) + 0.9 * (dose == 2) + 0.6 * age + 0.5 * site * self.staggered)
        return own, 0.015 * np.exp(0.3 * (dose > 0) + 0.9 * age - 0.4 * site * self.staggered) * self.competing

    def draw(self, rng: np.random.Generator, people: int = PEOPLE) -> pd.DataFrame:
        age, site = rng.uniform(-1, 1, people), rng.integers(2, size=people).astype(float)
        dose = rng.binomial(2, 0.35 + 0.2 * age).astype(float)
        own, other = self.rates(dose, age, site)
        entry = rng.uniform(0, 4, people) * rng.integers(2, size=people) * self.staggered
        # Drawn given no event before entry, so that the entrants' covariates are those that `truth` averages over.
        onset = (entry**SHAPE + rng.exponential(size=people) / (own + other)) ** (1 / SHAPE)
        end = np.minimum(entry + rng.exponential(20, people), 10)
        status = np.where(rng.random(people) < own / (own + other), 1, 2) * (onset <= end)
        columns = {"entry": entry, "time": np.minimum(onset, end), "status": status, "age": age, "site": site}
        return pd.DataFrame({**columns, "dose": pd.Categorical(dose)})

    def truth(self, horizon: float) -> float:
        ages, weights = np.polynomial.legendre.leggauss(30)
        dose, site, age = np.meshgrid([0.0, 1.0, 2.0], [0.0, 1.0], ages)
        chance = 0.35 + 0.2 * age
        shares = weights * (1 + (dose == 1)) * chance**dose * (1 - chance) ** (2 - dose)
        observed, without = (
            (shares * own / (own + other) * -np.expm1(-(own + other) * horizon**SHAPE)).sum()
            for own, other in (self.rates(dose, age, site), self.rates(0 * dose, age, site))
        )
        return float(1 - without / observed)

    def estimate(self, data: pd.DataFrame) -> cohort.FractionOverTime:
        return cohort.attributable_fraction(
            data,
            time="time",
            event="status",
            exposure="dose",
            reference=0,
            covariates=["age"],
            times=HORIZONS,
            entry="entry" if self.staggered else None,
            strata="site" if self.staggered else None,
        )


STUDIES = {
    "one cause": Study(competing=False),
    "competing cause": Study(competing=True),
    "one cause, strata, delayed entry": Study(competing=False, staggered=True),
    "competing cause, strata, delayed entry": Study(competing=True, staggered=True),
}


def main() -> int:
    print(f"{REPLICATES:,} cohorts of {PEOPLE:,} people each")
    print(f"{'study':40} {'horizon':>7} {'truth':>7} {'bias':>8} {'SE / SD':>8} {'coverage':>9}")
    missed = False
    for seed, (name, study) in enumerate(STUDIES.items(), SEED):
        rng = np.random.default_rng(seed)
        tables = pd.concat([study.estimate(study.draw(rng)).table for _ in range(REPLICATES)])
        for horizon, found in tables.groupby("time"):
            truth = study.truth(horizon)
            coverage = ((found["lower"] <= truth) & (truth <= found["upper"])).mean()
            met = TARGET[0] <= coverage <= TARGET[1]
            missed |= not met
            print(
                f"{name:40} {horizon:7g} {truth:7.4f} {found['value'].mean() - truth:8.4f} "
                f"{found['se'].mean() / found['value'].std():8.3f} {coverage:9.2%}{'' if met else '  MISSED'}",
                flush=True,
            )
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
