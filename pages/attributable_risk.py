"""The share of cases due to a risk factor in a study, allowing for other factors."""

from dataclasses import replace

import streamlit as st

from core import InputError
from ui import blocks, classroom, controls, settings, shell
from ui.views.lessons import par as lesson
from ui.views.par import inputs, sentences, study, tabs
from ui.views.par.analysis import Analysis

shell.ensure_running()
saved = settings.in_url("attributable_risk", inputs.URL_PARAMETERS)
left, right = blocks.columns("Attributable risk", "Does it hold, allowing for other factors?")

with left:
    choices = inputs.gather(saved)

with right:
    columns, question, analysis = choices.columns, choices.question, None
    with blocks.problems_shown():
        if choices.waiting:
            blocks.wait(choices.waiting)
        if choices.problem:
            raise InputError(choices.problem)
        if columns and question and (fitted := study.fitted(columns, question)):
            named = replace(fitted, illness=choices.illness_name or fitted.illness, exposed_name=choices.exposed_name)
            chosen = Analysis(named, choices.trend, choices.adjustment)
            blocks.answer(sentences.answer(chosen))
            classroom.working(lesson.steps(chosen))
            analysis = chosen

    if columns and analysis:
        labels = {token: label for token, (label, _) in tabs.TABS.items()}
        view, tab = controls.tabs(saved, labels)
        with tab, blocks.problems_shown():
            tabs.TABS[view][1](analysis, columns)
    elif columns:
        if choices.accept:
            st.button("Carry on without it", on_click=choices.accept)
        tabs.data(None, columns)
    elif not (choices.problem or choices.waiting):
        blocks.bullets("Bring the file that you have", sentences.FILE_ADVICE)
    classroom.exercises(saved, lesson.EXERCISES)
    blocks.method(sentences.METHOD)
