"""Coronary heart disease across England's health authorities, as published."""

from functools import partial

import streamlit as st

from ui import blocks, controls, settings, shell
from ui.charts import frame
from ui.views.areas import charts, inputs, sentences

VIEWS = {"map": "Map", "ranking": "Ranking", "compare": "Against deaths, registers and deprivation"}

shell.ensure_running()
saved = settings.in_url("area_prevalence", inputs.URL_PARAMETERS)
left, right = blocks.columns("Area prevalence", "Where is the need greatest? Coronary heart disease (CHD) in England.")

with left:
    chosen = inputs.gather(saved)

with right, blocks.problems_shown():
    blocks.answer(sentences.answer(chosen))
    view, tab = controls.tabs(saved, VIEWS)
    with tab:
        if view == "map":
            first, second = st.columns([1.25, 1])
            with first:
                frame.show(charts.area_map(chosen.measure, chosen.area), on_area_click=partial(saved.write, "area"))
            with second:
                frame.show(charts.profile(chosen.area))
        elif view == "ranking":
            frame.show(charts.ranked(chosen.measure, chosen.area))
        else:
            frame.show(charts.scatter(chosen.measure, inputs.comparator(saved, chosen), chosen.area))
    blocks.method(sentences.METHOD)
