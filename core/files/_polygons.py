"""Valid polygons from untidy rings."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray

from ._layer import Shapes


def positions(points: Any) -> NDArray[np.float64]:
    """x and y, without any height."""
    if not len(points):
        return np.empty((0, 2))
    try:
        return np.asarray(points, dtype=float)[:, [0, 1]]
    except ValueError:
        return np.array([point[:2] for point in points], dtype=float)


def from_rings(polygons: Iterable[Iterable[NDArray[np.float64]]]) -> Any:
    """One shape from polygons, each an outer ring and then its holes, closed or not. None if nothing is enclosed."""
    parts = []
    for polygon in polygons:
        rings = list(polygon)
        if rings and len(rings[0]) >= 3:
            if not all(np.isfinite(ring).all() for ring in rings):
                raise ValueError("A coordinate is not a number.")
            closed = [shapely.linearrings(ring) for ring in rings if len(ring) >= 3]
            parts.append(shapely.polygons(closed[0], closed[1:] or None))
    return joined(parts)


def joined(parts: list[Any]) -> Any:
    if not parts:
        return None
    return parts[0] if len(parts) == 1 else shapely.multipolygons(parts)


def polygons_only(shapes: Shapes) -> Shapes:
    """Drops points and lines, leaving None where there is nothing else."""
    shapes = shapes.copy()
    kinds = shapely.get_type_id(shapes)
    for index in np.flatnonzero(kinds == shapely.GeometryType.GEOMETRYCOLLECTION):
        parts = polygons_only(shapely.get_parts(shapes[index]))
        shapes[index] = joined(list(shapely.get_parts(parts)))
    shapes[(shapely.get_dimensions(shapes) != 2) | shapely.is_empty(shapes)] = None
    return shapes


def repaired(shapes: Shapes) -> tuple[Shapes, NDArray[np.bool_]]:
    """Valid shapes, with None for any that enclose nothing, and which of them needed repair."""
    invalid = ~shapely.is_valid(shapes) & ~shapely.is_missing(shapes)
    shapes = shapes.copy()
    shapes[invalid] = shapely.make_valid(shapes[invalid], method="structure", keep_collapsed=False)
    return polygons_only(shapes), invalid
