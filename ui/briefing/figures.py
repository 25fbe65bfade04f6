"""Fits a chart's figure to the room that a document has. One with too many rows for that comes in parts."""

import math
from dataclasses import dataclass, replace

from ..charts import export
from ..charts.description import Band, Boxes, Chart, Label, Line, Map, Mark, Plot, Points
from ..charts.export_marks import printable

_LINE_HEIGHT = 15
_ROW_GAP = 3
_LOWEST_PLOT = 130
_FEWEST_ROWS = 4


@dataclass(frozen=True)
class Figure:
    """Its size is in points."""

    png: bytes
    width: float
    height: float
    alt: str


def fitted(chart: Chart, width: float, height: float, *, scale: float, split: bool = True) -> list[Figure]:
    """`scale` is the points to a pixel of the description, and so sets the size of the lettering."""
    body = chart.body
    assert isinstance(body, Plot | Map)
    across = max(width / scale, export.least_width(chart))
    room = max(height * across / width - export.bare_surround(chart, across), _LOWEST_PLOT)
    parts: list[tuple[Plot | Map, float]]
    if isinstance(body, Map):
        west, south, east, north = body.outlines.geojson["bbox"]
        parts = [(body, min(room, 1.6 * body.height, max(across * (north - south) / (east - west), _LOWEST_PLOT)))]
    elif split and _has_rows(body):
        parts = list(_in_parts(body, room))
    else:
        parts = [(body, min(room, 1.15 * body.height))]
    figures = []
    for number, (part, tall) in enumerate(parts, 1):
        picture = export.to_bare_picture(replace(chart, body=part), across, tall)
        shrunk = min(width / picture.width, height / picture.height)
        alt = "Simulated data. " * chart.simulated + printable(chart.alt or chart.title)
        alt += f" Part {number} of {len(parts)}." * (len(parts) > 1)
        figures.append(Figure(picture.png, picture.width * shrunk, picture.height * shrunk, alt))
    return figures


def _has_rows(plot: Plot) -> bool:
    """As `axes.rows` lays them out."""
    rows = len(plot.y.ticks)
    placed = (
        list(plot.y.ticks) == list(range(0, -rows, -1)) and 0 < plot.y.high < 2 and -rows - 1 < plot.y.low < 1 - rows
    )
    return (
        rows > 0
        and placed
        and not plot.y.grid
        and all(isinstance(mark, Label | Line | Points | Boxes | Band) for mark in plot.marks)
    )


def _in_parts(plot: Plot, room: float) -> list[tuple[Plot, float]]:
    names, span = list(plot.y.ticks.values()), plot.y.high - plot.y.low
    usual = 1.15 * plot.height / span
    tightest = min(usual, _ROW_GAP + _LINE_HEIGHT * max(name.count("\n") + 1 for name in names))
    most = max(math.floor(room / tightest - (span - len(names))), _FEWEST_ROWS)
    if len(names) <= most:
        return [(plot, min(max(room, tightest * span), usual * span))]
    pitch = min(usual, max(tightest, room / (math.ceil(len(names) / math.ceil(len(names) / most)) + 1.2)))
    parts, start = [], 0
    while start < len(names):
        left = len(names) - start
        end = start + math.ceil(left / math.ceil(left / most))
        # A heading has no name on the axis, and stays with the rows under it.
        if end < len(names) and end - start > 1 and not names[end - 1]:
            end -= 1
        part = _rows(plot, start, end)
        span = part.y.high - part.y.low
        parts.append((part, span * max(tightest, min(pitch, room / span))))
        start = end
    return parts


def _rows(plot: Plot, start: int, end: int) -> Plot:
    top = plot.y.high if start == 0 else 0.5 - start
    bottom = plot.y.low if end == len(plot.y.ticks) else 0.5 - end
    ticks = {place: name for place, name in plot.y.ticks.items() if bottom < place < top}
    # What lies beyond the first or last row, such as a reference line's name, belongs to every part.
    shifts = ((0.5, math.inf, top - plot.y.high), (-math.inf, 0.5 - len(plot.y.ticks), bottom - plot.y.low))
    marks: list[Mark] = []
    for mark in plot.marks:
        moves = [shift for low, high, shift in shifts if isinstance(mark, Label) and low < mark.y < high]
        if moves and isinstance(mark, Label):
            marks.append(replace(mark, y=mark.y + moves[0]))
        else:
            marks += _within(mark, bottom, top)
    return replace(plot, y=replace(plot.y, low=bottom, high=top, ticks=ticks), marks=marks)


def _within(mark: Mark, bottom: float, top: float) -> list[Mark]:
    def clipped(y: float) -> float:
        return min(max(y, bottom), top)

    def crosses(*ys: float) -> bool:
        return any(y > bottom for y in ys) and any(y <= top for y in ys)

    if isinstance(mark, Label):
        return [mark] if crosses(mark.y) else []
    if isinstance(mark, Line):
        return [replace(mark, y=list(map(clipped, mark.y)))] if crosses(*mark.y) else []
    if isinstance(mark, Points):
        return [replace(mark, y=[y if crosses(y) else math.nan for y in mark.y])] if crosses(*mark.y) else []
    if isinstance(mark, Boxes):
        # An emptied mark stays, so that each colour has the same hatching in every part.
        inside = [box for box in mark.boxes if crosses(box.bottom, box.top)]
        return [replace(mark, boxes=[replace(box, bottom=clipped(box.bottom), top=clipped(box.top)) for box in inside])]
    return [mark]
