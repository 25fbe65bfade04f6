"""A quantity in every area, as draws that carry its uncertainty jointly."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from .._checks import confidence_level
from .._columns import Floats
from .._estimate import Estimate


@dataclass(frozen=True, eq=False)
class AreaDraws:
    """`values` has a row per draw and a column per area code. `overall` is the figure for all areas in each draw."""

    values: pd.DataFrame
    overall: Floats

    def summary(self, level: float = 0.95) -> pd.DataFrame:
        """A row per area: the mean `value`, se, lower, upper, and `above`, the probability of exceeding `overall`."""
        draws, tail = self.values.to_numpy(), (1 - confidence_level(level)) / 2
        lower, upper = np.quantile(draws, [tail, 1 - tail], axis=0)
        above = np.where(np.isnan(lower), np.nan, (draws > self.overall[:, None]).mean(axis=0))
        columns = {"value": draws.mean(axis=0), "se": draws.std(axis=0), "lower": lower, "upper": upper, "above": above}
        return pd.DataFrame(columns, index=self.values.columns)

    def national(self, level: float = 0.95) -> Estimate:
        tail = (1 - confidence_level(level)) / 2
        lower, upper = np.quantile(self.overall, [tail, 1 - tail]).tolist()
        return Estimate(float(self.overall.mean()), float(self.overall.std()), lower, upper, level, "posterior draws")
