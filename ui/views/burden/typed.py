"""A table edited in place. It is kept as CSV text, so that a link can carry it."""

import csv
from functools import partial
from io import StringIO

import pandas as pd
import streamlit as st

from ... import blocks, controls, record, words
from ...settings import Settings
from .examples import Example
from .layouts import LABELS, SHARES, Given, Layout

HINT = "Leave blank what does not apply. Changing “Start from” replaces what you have typed."
WHERE = "A typed table is on the “Tables” tab. It starts with the example's rows, which you can replace."


def edit(settings: Settings, layout: Layout, example: Example) -> None:
    blocks.heading(layout.title)
    kinds = {
        name: st.column_config.TextColumn if name in LABELS else partial(st.column_config.NumberColumn, format="%.6g")
        for name in layout.roles
    }
    controls.table(
        settings,
        f"table.{layout.name}",
        default=_start(layout, example),
        encode=_encode,
        parse=partial(_parse, layout),
        num_rows="dynamic",
        column_config={name: kinds[name](role.replace(" 95% limit", "")) for name, role in layout.roles.items()},
        placeholder="",
        alt=layout.title,
    )


def given(settings: Settings, layout: Layout, example: Example) -> Given:
    start = _start(layout, example)
    frame = settings.read(f"table.{layout.name}", start, partial(_parse, layout))
    text, is_edited = _encode(frame), frame is not start
    frame = frame.dropna(how="all")
    if (layout.title, typed := words.table(frame)) not in record.current().inputs:
        record.note_input(layout.title, typed)
    if layout is SHARES:
        frame = frame.assign(**{name: frame[name] / 100 for name in ("share", "lower", "upper")})
    return Given(
        frame=frame,
        identity=text,
        credit=f"{layout.title} entered by the user" if is_edited else example.credit,
        headings=layout.roles,
        simulated=example.simulated and not is_edited,
    )


def _start(layout: Layout, example: Example) -> pd.DataFrame:
    return _parse(layout, _encode(example.tables[layout.name].reindex(columns=list(layout.roles))))


def _encode(frame: pd.DataFrame) -> str:
    return str(frame.to_csv(index=False, header=False, float_format="%.12g", lineterminator="\n"))


def _parse(layout: Layout, text: str) -> pd.DataFrame:
    try:
        rows = [[cell.strip() or None for cell in row] for row in csv.reader(StringIO(text))]
        frame = pd.DataFrame(rows, columns=list(layout.roles))
        return frame.astype({name: "str" if name in LABELS else float for name in layout.roles})
    except (ValueError, csv.Error):
        raise ValueError(f"it must be rows of {len(layout.roles)} values: {', '.join(layout.roles)}") from None
