"""The share of a cohort's events by a given time that would not have happened without an exposure."""

import streamlit as st

from core import InputError
from ui import blocks, classroom, controls, settings, shell
from ui.views.cohort import horizon, inputs, sentences, tabs
from ui.views.lessons import cohort as lesson

shell.ensure_running()
saved = settings.in_url("cohort", inputs.URL_PARAMETERS)
left, right = blocks.columns("Cohort", "What share of events would not have happened?")

with left:
    choices = inputs.gather(saved)

with right:
    study, when, answered = choices.study, None, False
    with blocks.problems_shown():
        if choices.waiting:
            blocks.wait(choices.waiting)
        if choices.problem:
            raise InputError(choices.problem)
        if study and study.is_fitted_on_request():
            with choices.horizon_place or left:
                when = horizon.choose(study)
            with st.spinner("Working out the share"):
                answer = sentences.answer(study, when)
            blocks.answer(answer)
            classroom.working(lesson.steps(study, when))
            answered = True

    if study and when:
        if not answered:
            blocks.cautions(sentences.about_the_model(study))
        labels = {token: label for token, (label, _) in tabs.TABS.items()}
        view, tab = controls.tabs(saved, labels, default=None if answered else "model")
        with tab, blocks.problems_shown():
            tabs.TABS[view][1](study, when)
    elif choices.columns:
        if choices.accept:
            st.button("Carry on without it", on_click=choices.accept)
        tabs.data(None, None, choices.columns)
    elif not (choices.problem or choices.waiting):
        blocks.bullets("Bring the file that you have", sentences.FILE_ADVICE)
    classroom.exercises(saved, lesson.EXERCISES)
    blocks.method(sentences.METHOD)
