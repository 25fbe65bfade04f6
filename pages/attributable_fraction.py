"""How much of this disease is due to that risk factor, from summary figures?"""

import streamlit as st

from ui import blocks, classroom, controls, settings, shell
from ui.charts import frame
from ui.views.fraction import bars, cases, countries, curves, inputs, sentences, shares, sweep
from ui.views.lessons import fraction as lesson

VIEWS = {
    "cases": "Where cases come from",
    "people": "As people",
    "risk": "Risk by group",
    "curves": "What drives it",
    "play": "Play",
    "what-if": "What if?",
    "factors": "Several factors",
    "countries": "Four countries",
}

shell.ensure_running()
saved = settings.in_url("attributable_fraction", inputs.URL_PARAMETERS)
left, right = blocks.columns("Attributable fraction", "How much disease is due to a risk factor?")

with left:
    scenario = inputs.scenario(saved)

with right, blocks.problems_shown():
    blocks.answer(sentences.answer(scenario, lone_limit=inputs.lone_limit(saved)))
    classroom.working(lesson.steps(scenario))
    view, tab = controls.tabs(saved, VIEWS)
    with tab:
        if scenario.case_prevalence is not None and view not in ("cases", "factors", "countries"):
            blocks.cautions(["This chart uses the share exposed in the population (Levin), not the share of cases."])
        if view == "cases" and scenario.case_prevalence is not None:
            frame.show(shares.two_formulas(scenario, scenario.case_prevalence))
        elif view == "cases":
            frame.show(cases.area_picture(scenario))
        elif view == "people":
            frame.show(cases.people_picture(scenario))
        elif view == "risk":
            frame.show(bars.incidence(scenario))
        elif view == "curves":
            first, second = st.columns(2)
            with first:
                frame.show(curves.against_relative_risk(scenario))
            with second:
                frame.show(curves.against_prevalence(scenario))
        elif view == "play":
            place = st.container()
            moving = controls.choice(
                saved, "sweep", "What changes", sweep.INPUTS, default="prevalence", style="buttons"
            )
            with place:
                frame.show(sweep.blocks(scenario, moving))
        elif view == "what-if":
            frame.show(bars.what_if(scenario, inputs.target(saved, scenario)))
        elif view == "factors":
            place, others = st.container(), inputs.other_factors(saved)
            with place:
                frame.show(shares.several_factors(scenario, others))
        else:
            frame.show(countries.comparison(scenario))
    classroom.exercises(saved, lesson.EXERCISES)
    blocks.method(sentences.METHOD)
