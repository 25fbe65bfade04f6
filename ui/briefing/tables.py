"""Fits a table to the width of a page or slide. One that is too wide comes in parts, each with the first column."""

from dataclasses import dataclass

from .. import words
from ..charts.description import Grid
from ..charts.export import text_width
from .content import one_line

PADDING = 4
_LONGEST_WORD = 12  # in type sizes
_UNBROKEN = 22  # letters of a number with its interval


@dataclass(frozen=True)
class Table:
    """The first of the `rows` is the header. Widths are in points."""

    rows: list[list[str]]
    widths: list[float]
    numeric: list[bool]
    stressed_row: int | None


def fitted(grid: Grid, width: float, size: float, most_rows: int) -> list[Table]:
    rows = [list(map(one_line, row)) for row in (grid.header, *grid.rows[:most_rows])]
    stressed = None if grid.stressed_row is None else grid.stressed_row + 1
    least, full = [], []
    for index, column in enumerate(zip(*rows, strict=True)):
        whole = [cell for cell in column[1:] if len(cell) <= _UNBROKEN and index >= grid.text_columns]
        pieces = {*whole, *(word for cell in column for word in cell.split()), "00"}
        longest = max(text_width(cell, size, True) for cell in column)
        unbroken = min(max(text_width(piece, size, True) for piece in pieces), _LONGEST_WORD * size)
        least.append(max(unbroken, min(longest / 3, _LONGEST_WORD * size)) + 2 * PADDING + 2)
        full.append(max(longest + 2 * PADDING + 2, least[-1]))
    groups = [[0]]
    for index in range(1, len(least)):
        if len(groups[-1]) > 1 and sum(least[each] for each in (*groups[-1], index)) > width:
            groups.append([0])
        groups[-1].append(index)
    return [
        Table(
            [[row[index] for index in group] for row in rows],
            _shared([least[index] for index in group], [full[index] for index in group], width),
            [index >= grid.text_columns for index in group],
            stressed,
        )
        for group in groups
    ]


def cut_note(grid: Grid, shown: int) -> str:
    if shown >= len(grid.rows):
        return ""
    return (
        f"Showing the first {shown:,} of {words.plural(len(grid.rows), 'row')}. The briefing's web page has them all."
    )


def _shared(least: list[float], full: list[float], width: float) -> list[float]:
    if sum(full) <= width or sum(least) >= width:
        basis = full if sum(full) <= width else least
        return [each * width / sum(basis) for each in basis]
    share = (width - sum(least)) / (sum(full) - sum(least))
    return [low + share * (high - low) for low, high in zip(least, full, strict=True)]
