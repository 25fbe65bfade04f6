"""Draws a map with Plotly, fetching nothing."""

import json
from base64 import b64encode
from collections.abc import Mapping
from typing import Any

import plotly.graph_objects as go

from .. import palette
from . import screen
from .description import Map


def _data_url(content: Mapping[str, Any]) -> str:
    return "data:application/json;base64," + b64encode(json.dumps(content, separators=(",", ":")).encode()).decode()


# Plotly fetches a base map even when it shows none. This is an empty one; the # swallows the file name it appends.
CONFIG = screen.CONFIG | {"topojsonURL": _data_url({"type": "Topology", "objects": {}, "arcs": []}) + "#"}


def draw(chart_map: Map) -> go.Figure:
    codes = list(chart_map.colour_by_code)
    colours = sorted(set(chart_map.colour_by_code.values()))
    scale = [[(index + edge) / len(colours), colour] for index, colour in enumerate(colours) for edge in (0, 1)]
    # The selected area comes last, so that no neighbour paints over its outline.
    codes.sort(key=lambda code: code == chart_map.selected)
    areas = {
        "type": "choropleth",
        "geojson": _data_url(chart_map.geojson),
        "locations": codes,
        "z": [colours.index(chart_map.colour_by_code[code]) + 0.5 for code in codes],
        "zmin": 0,
        "zmax": len(colours),
        "colorscale": scale,
        "showscale": False,
        "marker": {
            "line": {
                "color": [palette.VERMILLION if code == chart_map.selected else palette.MUTED for code in codes],
                "width": [3 if code == chart_map.selected else 0.5 for code in codes],
            }
        },
        "unselected": {"marker": {"opacity": 1}},
        "hovertext": [screen.literal(chart_map.hover_by_code[code]) for code in codes],
        "hoverinfo": "text",
    }
    labels = {
        "type": "scattergeo",
        "mode": "text",
        "lon": [label.x for label in chart_map.labels],
        "lat": [label.y for label in chart_map.labels],
        "text": [screen.literal(label.text) for label in chart_map.labels],
        "textfont": {"color": palette.MUTED, "size": 13},
        "hoverinfo": "skip",
    }
    west, south, east, north = chart_map.geojson["bbox"]
    margin = (east - west) / 100
    view = {
        "visible": False,
        "projection": {"type": "equirectangular"},
        "lonaxis": {"range": [west - margin, east + margin]},
        "lataxis": {"range": [south - margin, north + margin]},
    }
    return screen.figure(
        [areas, labels],
        height=chart_map.height,
        margin={"l": 0, "r": 0, "t": 2, "b": 2},
        geo=view,
    )
