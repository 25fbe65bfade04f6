import math
from datetime import date

import pandas as pd
import pytest

from ui.briefing.item import Briefing, Item
from ui.charts.description import (
    Axis,
    Band,
    Box,
    Boxes,
    Chart,
    Grid,
    Key,
    Label,
    Line,
    Map,
    Outlines,
    Plot,
    Points,
    Shapes,
)


def _item(body, **changes):
    about = {"name": "example", "title": "Risk doubles", "subtitle": "Deaths a year.", "source": "The register"}
    about |= {"alt": "Risk rises.", "note": "Rounded.", "legend": (Key("Men", "#0072b2", "diamond", True),)}
    about |= {key: changes.pop(key) for key in (*about, "simulated", "has_rows") if key in changes}
    fields = {
        "page": "Cohort",
        "finding": "About 30% is attributable.",
        "comment": "For the board.",
        "inputs": (("Exposure", "smoking"),),
        "method": (("Model", "A Cox model is fitted."),),
        "caveats": ("Assumes no confounding.",),
        "link": "/cohort?years=8",
        "added": date(2025, 3, 4),
    }
    return Item(chart=Chart(body=body, data=pd.DataFrame({"value": [1]}), **about), **fields | changes)


@pytest.fixture
def item():
    return _item


@pytest.fixture
def plot():
    """Every kind of mark."""
    marks = (
        Band((1.0, 4.0), (1.0, 2.0), (3.0, 5.0), "#0072b2", True, 0.25),
        Line((1.0, 2.0, 3.0, 4.0), (2.0, 3.0, math.nan, 4.0), "#1c2430", 2.0, "dash", True, ("secret",) * 4),
        Points((2.0,), (3.0,), "#c4500a", "triangle", 9.0, True, ("secret",)),
        Boxes((Box(5.0, 6.0, 0.0, 2.0, "secret"),), "#007d5b", False),
        Shapes((((7.0, 1.0), (8.0, 1.0), (7.5, 2.0)),), "#a24d80", True),
        Label(4.0, 5.0, "Côte", "#566070", "left", 3.0, -2.0, True, 12.0, True),
    )
    x, y = Axis(1.0, 10.0, {1.0: "1", 10.0: "10"}, "Years", log=True), Axis(0.0, 6.0, {0.0: "0"}, "Risk", grid=False)
    return Plot(x, y, marks, 120, 30, False, 5)


@pytest.fixture
def area_map():
    def square(left):
        return (((left, 0), (left, 1), (left + 1, 1), (left + 1, 0), (left, 0)),)

    shapes = {
        "A": {"type": "Polygon", "coordinates": square(0)},
        "B": {"type": "MultiPolygon", "coordinates": (square(1), square(3))},
    }
    features = [{"type": "Feature", "id": code, "geometry": shape} for code, shape in shapes.items()]
    outlines = Outlines({"type": "FeatureCollection", "bbox": [0, 0, 4, 1], "features": features})
    colours = {"A": "#1f68a6", "B": "#b8480a"}
    return Map(outlines, colours, dict.fromkeys(colours, "secret"), "B", (Label(0.5, 0.5, "*"),), 100)


@pytest.fixture
def grid():
    return Grid(("Model", "Fraction"), (("Crude", "27%"), ("Adjusted", "26%")), 1, 1)


@pytest.fixture
def briefing(plot, area_map, grid):
    return Briefing("Smoking", (_item(plot, simulated=True), _item(area_map), _item(grid, page="Burden")))
