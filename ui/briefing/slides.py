"""A briefing as PowerPoint slides: one for each item, or more if its rows need them, then an appendix with the rest."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from .. import palette
from ..charts import export
from ..charts.description import Grid
from . import content, deck, figures, tables
from .content import Entry
from .deck import BOTTOM, INNER, MARGIN, TOP, Deck, Text
from .item import Briefing

_SIDE, _GUTTER = 236, 24
_BESIDE = INNER - _SIDE - _GUTTER
_FIGURE_SCALE = 1.1
_TABLE_SIZE = 14
_MOST_TABLE_SLIDES = 4
_CELL_LINES = 4
_CAVEAT_SIZE = 14
_APPENDIX_SIZE = 12
_MORE = "… (see the appendix)"


def write(briefing: Briefing) -> bytes:
    slides, entries = Deck(content.title(briefing), content.byline(briefing)), content.entries(briefing)
    for entry in entries:
        _item(slides, entry)
    for entry in entries:
        _appendix(slides, entry)
    return slides.to_bytes()


def _item(slides: Deck, entry: Entry) -> None:
    chart = entry.item.chart
    beside = not isinstance(chart.body, Grid) and export.least_width(chart) * _FIGURE_SCALE <= _BESIDE - 60
    above = [_cut(Text(entry.subtitle, 14, palette.MUTED), INNER, 2)]
    below = [_cut(Text(line, 12, palette.MUTED), INNER, 2) for line in entry.footer]
    if not beside:
        below = _caveats(entry, INNER, 84) + below
    top, bottom = TOP + deck.height(above, INNER), BOTTOM - deck.height(below, INNER)
    room = bottom - top - deck.GAP
    notes = "\n".join([entry.heading, *(text.label + text.text for text in _everything(entry))])

    def start(number: int, count: int) -> Any:
        slide = slides.slide(entry.heading, notes, suffix=f" ({number} of {count})" * (count > 1))
        deck.add_text(slide, above, MARGIN, TOP, INNER)
        return slide

    if isinstance(chart.body, Grid):
        pages, note = _table_pages(chart.body, room)
        for number, (table, rows) in enumerate(pages, 1):
            slide = start(number, len(pages))
            deck.add_table(slide, table, rows, _TABLE_SIZE, top, content.one_line(chart.alt or chart.title))
            deck.add_text(slide, note + below, MARGIN, bottom - deck.height(note, INNER), INNER)
        return
    parts = figures.fitted(chart, _BESIDE if beside else INNER, room, scale=_FIGURE_SCALE)
    for number, figure in enumerate(parts, 1):
        slide = start(number, len(parts))
        deck.add_figure(slide, figure, MARGIN, top)
        if beside:
            deck.add_text(slide, _side(entry, room - 8), MARGIN + _BESIDE + _GUTTER, top + 8, _SIDE)
        deck.add_text(slide, below, MARGIN, bottom, INNER)


def _side(entry: Entry, room: float) -> list[Text]:
    """The caveats come first in their claim on the room. The finding and comment join them if they fit whole."""
    caveats = _caveats(entry, _SIDE, room)
    shown: list[Text] = []
    for label, words in (("", entry.finding), ("Comment: ", entry.comment)):
        text = Text(content.one_line(words), 16 if not label else 14, label=label)
        if words and deck.height([*shown, text, *caveats], _SIDE) <= room:
            shown.append(text)
    return shown + caveats


def _caveats(entry: Entry, width: float, room: float) -> list[Text]:
    every = [Text(caveat, _CAVEAT_SIZE, label="Take care. ") for caveat in entry.caveats]
    if deck.height(every, width) <= room:
        return every
    together = replace(every[0], text=" ".join(entry.caveats))
    return [_cut(together, width, int((room - deck.GAP) / (_CAVEAT_SIZE * deck.LEADING)))]


def _cut(text: Text, width: float, most_lines: int) -> Text:
    lead = text.measured_label
    short = content.shortened(lead + text.text, width * deck.SLACK, text.size, most_lines, mark=_MORE)
    return replace(text, text=short.removeprefix(lead))


def _table_pages(grid: Grid, room: float) -> tuple[list[tuple[tables.Table, list[int]]], list[Text]]:
    """Each slide's table and rows, and a note of anything that is left out."""
    whole = tables.fitted(grid, INNER, _TABLE_SIZE, 20 * _MOST_TABLE_SLIDES)
    parts = [replace(table, rows=[_short_cells(row, table.widths) for row in table.rows]) for table in whole]
    heights = [
        max(deck.row_height(table, index, _TABLE_SIZE) for table in parts) for index in range(len(parts[0].rows))
    ]
    pages = _pages(heights[1:], room - heights[0])
    notes = []
    if len(pages) > _MOST_TABLE_SLIDES or parts != whole or len(heights) <= len(grid.rows):
        pages = _pages(heights[1:], room - heights[0] - 22)[:_MOST_TABLE_SLIDES]
        notes = [tables.cut_note(grid, sum(map(len, pages))), "Long cells are cut short." * (parts != whole)]
    note = [Text(" ".join(notes).strip(), 12)] if any(notes) else []
    return [(table, [0, *(index + 1 for index in page)]) for page in pages for table in parts], note


def _short_cells(row: Sequence[str], widths: Sequence[float]) -> list[str]:
    return [
        content.shortened(text, width - 2 * tables.PADDING - 1, _TABLE_SIZE, _CELL_LINES, bold=True)
        for text, width in zip(row, widths, strict=True)
    ]


def _pages(heights: Sequence[float], room: float) -> list[list[int]]:
    pages: list[list[int]] = [[]]
    used = 0.0
    for index, height in enumerate(heights):
        if pages[-1] and used + height > room:
            pages.append([])
            used = 0
        pages[-1].append(index)
        used += height
    return pages


def _everything(entry: Entry) -> Iterator[Text]:
    about = [("Finding", entry.finding), ("Comment", entry.comment), ("Shows", entry.subtitle)]
    yield from (Text(content.one_line(text), _APPENDIX_SIZE, label=f"{label}: ") for label, text in about if text)
    yield from (Text(line, _APPENDIX_SIZE) for line in entry.footer)
    for name, pairs in (("Caveats", [("", caveat) for caveat in entry.caveats]), *entry.sections):
        if pairs:
            yield Text("", 14, palette.BLUE, name)
        yield from (Text(text or " ", _APPENDIX_SIZE, label=label and content.lead_in(label)) for label, text in pairs)


def _appendix(slides: Deck, entry: Entry) -> None:
    width = (INNER - _GUTTER) / 2
    texts = [piece for text in _everything(entry) for piece in _in_pieces(text, width)]
    columns: list[list[Text]] = [[]]
    used = 0.0
    for text, following in zip(texts, [*texts[1:], None], strict=True):
        # A heading needs room for what follows it.
        needed = text.height(width) + (following.height(width) if following and not text.text else 0)
        if used + needed > BOTTOM - TOP:
            columns.append([])
            used = 0
        columns[-1].append(text)
        used += text.height(width)
    count = (len(columns) + 1) // 2
    for number in range(count):
        slide = slides.slide(f"Appendix to {entry.heading}", suffix=f" ({number + 1} of {count})" * (count > 1))
        for place, column in enumerate(columns[2 * number : 2 * number + 2]):
            deck.add_text(slide, column, MARGIN + place * (width + _GUTTER), TOP, width)


def _in_pieces(text: Text, width: float) -> list[Text]:
    """A paragraph too long for a column is broken up."""
    if text.height(width) < 0.8 * (BOTTOM - TOP):
        return [text]
    lines = export.wrapped(text.label + text.text, width * deck.SLACK, text.size)
    return [Text(" ".join(lines[start : start + 12]), text.size) for start in range(0, len(lines), 12)]
