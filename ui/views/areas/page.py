"""The area prevalence page for the published authorities."""

from functools import partial

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from ... import blocks, classroom, controls
from ...charts import frame
from ...settings import Settings
from ..lessons import areas as lesson
from . import charts, inputs, sentences

VIEWS = {"map": "Map", "ranking": "Ranking", "compare": "Against deaths, registers and deprivation"}


def show(saved: Settings, left: DeltaGenerator, right: DeltaGenerator) -> None:
    with left:
        chosen = inputs.gather(saved)

    with right, blocks.problems_shown():
        blocks.answer(sentences.answer(chosen))
        classroom.working(lesson.published_steps(chosen))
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
        classroom.exercises(saved, lesson.EXERCISES)
        blocks.method(sentences.METHOD)
