"""Attributable deaths or cases, added up over causes, ages, sexes and areas."""

import streamlit as st

from ui import blocks, classroom, controls, settings, shell
from ui.views.burden import inputs, matching, sentences, tabs, typed
from ui.views.lessons import burden as lesson

shell.ensure_running()
saved = settings.in_url("burden", inputs.URL_PARAMETERS)
left, right = blocks.columns("Burden", "How many deaths does it cause in all?")

with left:
    plan = inputs.gather(saved)

with right:
    above, given, account = st.container(), None, None
    view, tab = controls.tabs(saved, {token: label for token, (label, _) in tabs.TABS.items()})
    if view == tabs.EDITORS:
        with tab:
            for layout in plan.typed:
                typed.edit(saved, layout, plan.example)
            blocks.small_print(typed.HINT if plan.typed else "No table is set to be typed. Choose that on the left.")
    with above, blocks.problems_shown():
        given = plan.account()
        blocks.answer(sentences.answer(given))
        classroom.working(lesson.steps(given))
        account = given
    if given:
        with above:
            has_failed = account is None and not given.is_slow
            if has_failed and plan.typed and view != tabs.EDITORS:
                blocks.small_print(typed.WHERE)
            matching.show(given, has_failed=has_failed)
    if account:
        with tab, blocks.problems_shown():
            tabs.TABS[view][1](account, plan.settings)
    classroom.exercises(saved, lesson.EXERCISES)
    blocks.method(sentences.METHOD)
