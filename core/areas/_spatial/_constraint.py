"""Keeps each separate group's effects summing to zero."""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from ._graph import Graph

Array = NDArray[np.floating[Any]]

# Dense products are quicker until the groups are many.
_MOST_DENSE_GROUPS = 16


class SumToZero:
    """Removes the part of a move that would part a group's mean from the intercept."""

    def __init__(self, graph: Graph, dtype: type[np.floating[Any]]) -> None:
        members = np.flatnonzero(~graph.islands)
        group = graph.group[members]
        shape = (graph.groups, len(graph.codes) + 1)
        means = sparse.csr_array((1 / np.bincount(group)[group], (group, members)), shape=shape, dtype=dtype)
        self._means = means.toarray() if graph.groups <= _MOST_DENSE_GROUPS else means
        self._squares = self._means**2

    def set_metric(self, mobility: Array) -> None:
        """Each node takes a share of the correction in proportion to its `mobility`."""
        self._mobility = mobility.reshape(-1, mobility.shape[-1])
        self._inverse = 1 / (self._squares @ self._mobility.T)
        self._shared = self._inverse / (1 / self._mobility[:, -1] + self._inverse.sum(axis=0))

    def apply(self, move: Array) -> None:
        """In place."""
        rows = move.reshape(self._mobility.shape)
        force = (self._means @ rows.T - rows[:, -1]) * self._inverse
        # Sherman-Morrison: the constraints have only the intercept in common.
        force -= self._shared * force.sum(axis=0)
        push = force.T.dot(self._means) if isinstance(self._means, np.ndarray) else force.T @ self._means
        push[:, -1] = -force.sum(axis=0)
        push *= self._mobility
        move -= push.reshape(move.shape)
