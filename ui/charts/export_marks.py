"""Draws a plot or a map on matplotlib axes."""

from typing import Any

import shapely
from matplotlib.axes import Axes
from matplotlib.axis import Axis as MatplotlibAxis
from matplotlib.collections import PolyCollection
from matplotlib.ticker import NullLocator
from shapely.plotting import patch_from_polygon

from .. import palette
from .description import Axis, Band, Boxes, Label, Line, Map, Mark, Plot, Points, Symbol

TICK_SIZE = 13
_DASHES = {"solid": "-", "dash": "--", "dot": ":"}
_MARKERS = {"circle": "o", "diamond": "D", "square": "s", "triangle": "^"}


def draw_plot(axes: Axes, plot: Plot) -> None:
    axes.set(xscale="log" if plot.x.log else "linear", yscale="log" if plot.y.log else "linear")
    for order, mark in enumerate(plot.marks):
        _draw_mark(axes, mark, zorder=2 + order / len(plot.marks))
    _dress(axes.xaxis, plot.x)
    _dress(axes.yaxis, plot.y)
    axes.set(xlim=(plot.x.low, plot.x.high), ylim=(plot.y.low, plot.y.high), frame_on=False, axisbelow=True)
    axes.set_xlabel(plot.x.title, size=TICK_SIZE, color=palette.MUTED, labelpad=7)
    axes.set_title(plot.y.title, size=TICK_SIZE, color=palette.MUTED, loc="left", pad=14)
    if plot.equal_scales:
        axes.set_aspect("equal")


def draw_map(axes: Axes, chart_map: Map) -> None:
    for feature in chart_map.outlines.geojson["features"]:
        selected = feature["id"] == chart_map.selected
        patch = patch_from_polygon(
            shapely.geometry.shape(feature["geometry"]),
            facecolor=chart_map.colour_by_code[feature["id"]],
            edgecolor=palette.VERMILLION if selected else palette.MUTED,
            linewidth=2.5 if selected else 0.5 if len(chart_map.colour_by_code) < 150 else 0.2,
            joinstyle="round",
            zorder=2 if selected else 1,
        )
        axes.add_patch(patch)
    for label in chart_map.labels:
        _write(axes, label)
    axes.margins(0.01)
    axes.autoscale_view()
    axes.set_aspect("equal")
    axes.set_axis_off()


def marker_style(symbol: Symbol, colour: str, size: float, hollow: bool, edge: str = palette.WHITE) -> dict[str, Any]:
    return {
        "linestyle": "none",
        "marker": _MARKERS[symbol],
        "markersize": size * (0.85 if symbol == "diamond" else 1),
        "markerfacecolor": palette.WHITE if hollow else colour,
        "markeredgecolor": colour if hollow else edge,
        "markeredgewidth": 1.8 if hollow else 0.8,
    }


def _dress(drawn: MatplotlibAxis, axis: Axis) -> None:
    drawn.set_ticks(list(axis.ticks), list(axis.ticks.values()))
    drawn.set_minor_locator(NullLocator())
    drawn.set_tick_params(length=0, pad=9, labelsize=TICK_SIZE, labelcolor=palette.MUTED if axis.grid else palette.INK)
    if axis.grid:
        drawn.grid(color=palette.GRID, linewidth=1, clip_on=False)


def _draw_mark(axes: Axes, mark: Mark, zorder: float) -> None:
    if isinstance(mark, Label):
        _write(axes, mark)
    elif isinstance(mark, Line):
        axes.plot(
            mark.x,
            mark.y,
            color=mark.colour,
            linewidth=mark.width,
            linestyle=_DASHES[mark.dash],
            drawstyle="steps-post" if mark.steps else "default",
            solid_capstyle="butt",
            clip_on=False,
            zorder=zorder,
        )
    elif isinstance(mark, Band):
        strip = [mark.outline] if mark.outline else []
        axes.add_collection(PolyCollection(strip, facecolors=mark.colour, alpha=mark.opacity, zorder=zorder))
    elif isinstance(mark, Points):
        style = marker_style(mark.symbol, mark.colour, mark.size, mark.hollow)
        axes.plot(mark.x, mark.y, clip_on=False, zorder=zorder, **style)
    else:
        outlines = (
            [[(b.left, b.bottom), (b.right, b.bottom), (b.right, b.top), (b.left, b.top)] for b in mark.boxes]
            if isinstance(mark, Boxes)
            else mark.outlines
        )
        shapes = PolyCollection(
            outlines,
            facecolors=palette.WHITE if mark.hollow else mark.colour,
            edgecolors=mark.colour if mark.hollow else palette.WHITE,
            linewidths=1.3 if mark.hollow else 0.8 * isinstance(mark, Boxes),
            clip_on=False,
            zorder=zorder,
        )
        axes.add_collection(shapes)


def _write(axes: Axes, label: Label) -> None:
    axes.annotate(
        label.text,
        (label.x, label.y),
        (label.right, label.up),
        textcoords="offset points",
        horizontalalignment=label.align,
        verticalalignment="center_baseline" if "\n" not in label.text else "center",
        color=label.colour,
        # The saved figure's font runs wider than the screen's.
        size=label.size - 1,
        weight="bold" if label.bold else "normal",
        bbox={"facecolor": palette.WHITE, "edgecolor": "none", "pad": 1.5} if label.backed else None,
        annotation_clip=False,
        zorder=4,
    )
