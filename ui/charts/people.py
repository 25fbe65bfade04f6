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
    """`tag` is a word or letter written over the group, so that colour is not its only mark."""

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
    # Columns of 5 or 10 can be counted at a glance.
    rows = 5 * max(round(fitting / 5), 1)
    columns = math.ceil(everyone / rows)
    marks: list[Mark] = []
    tagged_up_to = -math.inf
    for group, (start, end) in zip(groups, pairwise(accumulate((g.people for g in groups), initial=0)), strict=True):
        if group.people:
            outlines = [part for place in range(start, end) for part in _person(*divmod(place, rows))]
            marks.append(Shapes(outlines, group.colour, group.hollow))
            left = max(math.ceil(start / rows) if end - start >= rows else start // rows, tagged_up_to)
            marks.append(Label(left + 0.3, _ROW_HEIGHT, group.tag, align="left", right=-2, up=6, bold=True))
            tagged_up_to = left + (len(group.tag) + 1) * columns / 80
    y = axes.hidden((1 - rows) * _ROW_HEIGHT - 0.1, _ROW_HEIGHT * (1 + rows / 14))
    return Plot(axes.hidden(0, columns), y, marks, height, right_margin=4, equal_scales=True)


def _person(column: int, row: int) -> list[Outline]:
    return [[(column + x, y - row * _ROW_HEIGHT) for x, y in part] for part in (_HEAD, _BODY)]
