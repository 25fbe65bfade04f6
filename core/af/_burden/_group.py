"""The figures behind one cell of the outcomes, so that a reader can follow its arithmetic."""

from dataclasses import dataclass

import numpy as np

from ._breakdown import Layout
from ._model import Model


@dataclass(frozen=True)
class GroupFactor:
    """A factor's exposed levels as they were used, with odds ratios converted, and its fraction taken alone."""

    name: str | None
    levels: tuple[str, ...]
    shares: tuple[float, ...]
    relative_risks: tuple[float, ...]
    fraction: float


@dataclass(frozen=True)
class Group:
    """One cause, area, sex and age. `others` is the number of other groups that matched."""

    labels: dict[str, str]
    count: float
    factors: tuple[GroupFactor, ...]
    fraction: float
    others: int


def largest_group(model: Model, layout: Layout, dimensions: tuple[str, ...]) -> Group:
    cell = int(layout.count.argmax())
    cells = np.array([cell])
    factors = tuple(
        GroupFactor(
            exposure.factor.name,
            exposure.factor.names[1:],
            tuple(model.shares(exposure, cells, False)[0].ravel().tolist()),
            tuple(model.inputs.ratio(exposure.risks[:, cell], False).ravel().tolist()),
            model.alone(exposure, cells, False).item(),
        )
        for exposure in model.exposures
    )
    labels = {name: layout.labels[name][layout.codes[name].iloc[cell]] for name in dimensions}
    return Group(labels, float(layout.count[cell]), factors, model.fraction(cells, False).item(), len(layout.count) - 1)
