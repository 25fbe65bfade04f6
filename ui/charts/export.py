"""Saves a chart as PNG or SVG, on white, with its title, subtitle, legend and source inside.

The figure has 72 dots per inch, so that matplotlib's points are the description's pixels.
"""

import threading
from collections.abc import Sequence
from io import BytesIO
from typing import Any, Literal

import matplotlib
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.lines import Line2D
from matplotlib.textpath import text_to_path
from matplotlib.transforms import Affine2D, BboxTransformTo, ScaledTranslation

from .. import palette
from . import export_marks
from .description import Chart, Grid, Key, Map, Plot

_WIDTH = 900
_MARGIN = 24
_PNG_SCALE = 2.4
_STYLE: dict[Any, Any] = {
    # DejaVu Sans comes with matplotlib, and fills in for a missing font or letter.
    "font.family": ["sans-serif", "DejaVu Sans"],
    "font.sans-serif": ["Arial", "Liberation Sans", "Helvetica", "DejaVu Sans"],
    "svg.fonttype": "none",
    "svg.hashsalt": "burden-explorer",
    "text.parse_math": False,
    "text.usetex": False,
    "text.hinting": "none",
}
# matplotlib's settings are global, and visitors download on separate threads.
_ONE_AT_A_TIME = threading.Lock()


def to_picture(chart: Chart, kind: Literal["png", "svg"]) -> bytes:
    file = BytesIO()
    metadata = {"Title": chart.title, "Description": chart.alt} | ({"Date": None} if kind == "svg" else {})
    with _ONE_AT_A_TIME, matplotlib.rc_context(_STYLE):
        _compose(chart).savefig(file, format=kind, dpi=72 * _PNG_SCALE, facecolor=palette.WHITE, metadata=metadata)
    return file.getvalue()


class _Sheet:
    """A figure filled from the top down. Its height is known only at the end, so positions hang from its top edge."""

    def __init__(self) -> None:
        self.figure = Figure(dpi=72)
        self.from_top = Affine2D().scale(1 / 72, -1 / 72) + self.figure.dpi_scale_trans
        self.from_top += ScaledTranslation(0, 1, BboxTransformTo(self.figure.bbox))
        self.used: float = _MARGIN

    def paragraph(self, text: str, size: float, colour: str, *, bold: bool = False) -> None:
        for line in _wrapped(text, size, bold):
            self.used += size * 1.3
            self._write(_MARGIN, line, size, colour, bold)

    def legend(self, keys: Sequence[Key]) -> None:
        left: float = _WIDTH
        for key in keys:
            width = 18 + _text_width(key.label, 14)
            if left + width > _WIDTH - _MARGIN:
                left, self.used = _MARGIN, self.used + 22
            style = export_marks.marker_style(key.symbol, key.colour, 11, key.hollow, edge=key.colour)
            self.figure.add_artist(Line2D([left + 6], [self.used - 9], transform=self.from_top, **style))
            self._write(left + 18, key.label, 14, palette.INK, False)
            left += width + 20

    def _write(self, left: float, text: str, size: float, colour: str, bold: bool) -> None:
        weight = "bold" if bold else "normal"
        self.figure.text(left, self.used - 4, text, transform=self.from_top, size=size, color=colour, weight=weight)


def _compose(chart: Chart) -> Figure:
    body = chart.body
    if isinstance(body, Grid):
        raise TypeError("A table is saved as CSV, not as a picture.")
    sheet = _Sheet()
    sheet.paragraph(chart.title, 21, palette.INK, bold=True)
    sheet.used += 4
    sheet.paragraph(chart.full_subtitle, 14, palette.MUTED)
    sheet.used += 6
    sheet.legend(chart.legend)

    left, right, above, below = _plot_margins(body) if isinstance(body, Plot) else (0, 0, 8, 8)
    # A page has more room than a screen, and a map needs it most.
    top, height = sheet.used + above, body.height * (1.5 if isinstance(body, Map) else 1.15)
    sheet.used = top + height + below
    for line in chart.footer:
        sheet.paragraph(line, 12, palette.MUTED)

    total = sheet.used + _MARGIN - 6
    sheet.figure.set_size_inches(_WIDTH / 72, total / 72)
    width = _WIDTH - 2 * _MARGIN - left - right
    axes = sheet.figure.add_axes(
        ((_MARGIN + left) / _WIDTH, 1 - (top + height) / total, width / _WIDTH, height / total)
    )
    if isinstance(body, Map):
        export_marks.draw_map(axes, body)
    else:
        export_marks.draw_plot(axes, body)
    return sheet.figure


def _plot_margins(plot: Plot) -> tuple[float, float, float, float]:
    lines = [line for text in plot.y.ticks.values() for line in text.splitlines()]
    left = max((_text_width(line, export_marks.TICK_SIZE) + 10 for line in lines), default=12)
    below = 12 + 20 * bool(plot.x.ticks) + 22 * bool(plot.x.title) + plot.bottom_margin
    return left, plot.right_margin, 38 if plot.y.title else 16, below


def _wrapped(text: str, size: float, bold: bool) -> list[str]:
    lines: list[str] = []
    for word in text.split():
        if lines and _text_width(f"{lines[-1]} {word}", size, bold) <= _WIDTH - 2 * _MARGIN:
            lines[-1] += f" {word}"
        else:
            lines.append(word)
    return lines


def _text_width(text: str, size: float, bold: bool = False) -> float:
    font = FontProperties(size=size, weight="bold" if bold else "normal")
    return float(text_to_path.get_text_width_height_descent(text, font, ismath=False)[0]) if text else 0
