"""Icon arrays: a person per icon, filled column by column so that each group reads as a bar."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise

from . import axes
from .description import Key, Label, Mark, Outline, Plot, Shapes

_ROW_HEIGHT = 1.45
_WIDTH_TO_HEIGHT = 3.4
_HEAD = [(0.5 + 0.19 * math.cos(turn * math.pi / 6), 1.05 + 0.19 * math.sin(turn * math.pi / 6)) for turn in range(12)]
_BODY = [(0.3, 0.8), (0.17, 0.67), (0.17, 0.33), (0.3, 0.33), (0.3, 0), (0.7, 0), (0.7, 0.33), (0.83, 0.33)]
_BODY += [(0.83, 0.67), (0.7, 0.8)]


@dataclass(frozen=True)
class Group:
    """`tag` is a letter written by the group, so that colour is not its only mark."""

    label: str
    people: int
    colour: str
    hollow: bool = False
    tag: str = ""


def whole_people(amounts: Sequence[float]) -> list[int]:
    """Whole numbers with the same total. Rounding the running totals keeps every subtotal right too."""
    ends = [math.floor(round(end, 9) + 0.5) for end in accumulate(amounts, initial=0.0)]
    return [end - start for start, end in pairwise(ends)]


def legend(groups: Sequence[Group]) -> list[Key]:
    return [Key(group.label, group.colour, "circle", group.hollow) for group in groups]


def plot(groups: Sequence[Group], *, height: int = 290) -> Plot:
    everyone = sum(group.people for group in groups)
    fitting = math.sqrt(everyone / (_WIDTH_TO_HEIGHT * _ROW_HEIGHT))
    # Columns of these heights can be counted at a glance.
    rows = min((5, 10, 20), key=lambda option: abs(math.log(option / fitting)))
    columns = math.ceil(everyone / rows)
    marks: list[Mark] = []
    for group, (start, end) in zip(groups, pairwise(accumulate((g.people for g in groups), initial=0)), strict=True):
        if group.people:
            outlines = [part for place in range(start, end) for part in _person(*divmod(place, rows))]
            marks.append(Shapes(outlines, group.colour, group.hollow))
            marks += _tag(group.tag, range(start, end), rows)
    room = _ROW_HEIGHT * rows / 14 * any(group.tag for group in groups)
    y = axes.hidden((1 - rows) * _ROW_HEIGHT - 0.1 - room, _ROW_HEIGHT + room)
    return Plot(axes.hidden(0, columns), y, marks, height, right_margin=4, equal_scales=True)


def _tag(text: str, places: range, rows: int) -> list[Label]:
    """Over the group's first person in the top row, or failing that under one in the bottom row."""
    for row, y, up in ((0, _ROW_HEIGHT, 6), (rows - 1, (1 - rows) * _ROW_HEIGHT, -10)):
        for place in places:
            if text and place % rows == row:
                return [Label(place // rows + 0.5, y, text, up=up, bold=True)]
    return []


def _person(column: int, row: int) -> list[Outline]:
    return [[(column + x, y - row * _ROW_HEIGHT) for x, y in part] for part in (_HEAD, _BODY)]
