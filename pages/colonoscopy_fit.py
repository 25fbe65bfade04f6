"""Whether the published colonoscopy model fits a programme's own patients, and the model refitted to them."""

import streamlit as st

from ui import blocks, classroom, controls, settings, shell
from ui.charts import frame
from ui.views.colonoscopy_fit import inputs, sentences, tabs
from ui.views.lessons import colonoscopy_fit as lesson

shell.ensure_running()
saved = settings.in_url("colonoscopy_fit", inputs.URL_PARAMETERS)
left, right = blocks.columns("Colonoscopy fit", "Does the model fit our patients?")

with right:
    with blocks.problems_shown():
        with left:
            reading = inputs.gather(saved)
        if (service := reading.service) is None:
            blocks.scope("Next:", reading.waiting)
            view, tab = "data", st.container()
        else:
            with blocks.problems_shown():
                blocks.answer(sentences.answer(service))
                classroom.working(lesson.steps(service))
            blocks.cautions(service.cautions)
            view, tab = controls.tabs(saved, {token: label for token, (label, _) in tabs.TABS.items()})
            with tab, blocks.problems_shown():
                tabs.TABS[view][1](service)
        if view == "data" and reading.problems:
            with tab:
                frame.show(reading.problems)
    classroom.exercises(saved, lesson.EXERCISES)
    blocks.method(sentences.METHOD)
