"""The page's controls."""

from collections.abc import Callable

import streamlit as st

from ... import blocks, controls, words
from ...settings import Settings
from . import counts, study
from .analysis import Analysis

URL_PARAMETERS = ("study", "counts", "form", "adjust", "errors", "exposure", "covariates", "view")

_STUDIES = {"nhanes2": "Weight and blood pressure (NHANES II)", "wcgs": "Heart disease in 3,154 men (WCGS)"}
_FORMS = {"factor": "Each BMI group has its own (factor)", "trend": "It rises steadily by group (trend)"}
_METHODS = {
    "cross-sectional": "As one sample (cross-sectional)",
    "prospective": "In groups of fixed size (prospective)",
    "robust": "As one sample, without trusting the model (robust)",
}


def gather(settings: Settings) -> Callable[[], Analysis]:
    """Draws the controls. The analysis is made on call, so that a complaint about it appears with the results."""
    token = controls.choice(settings, "study", "Study", _STUDIES, default="nhanes2", resets=["errors"])
    return _nhanes(settings) if token == "nhanes2" else _wcgs(settings)


def _nhanes(settings: Settings) -> Callable[[], Analysis]:
    blocks.small_print(
        "Women by blood pressure (high: diastolic over 82.6 mmHg) and body mass index. Double-click a count to edit it."
    )
    table = counts.editor(settings)
    if "counts" in settings.departures:
        st.button("Restore the published counts", on_click=settings.write, args=("counts", None))
    with st.expander("Model options"):
        form = controls.choice(
            settings, "form", "How does risk vary with BMI?", _FORMS, default="factor", style="radio"
        )
        adjustment = _adjustment(settings, "race", "BMI")
        method = _method(settings, "cross-sectional")
    return lambda: Analysis(study.nhanes(counts.complete(table)), form == "trend", adjustment, method)


def _wcgs(settings: Settings) -> Callable[[], Analysis]:
    factors = {column: words.capitalised(name) for column, name in study.WCGS_FACTORS.items()}
    exposure = controls.choice(
        settings, "exposure", "Risk factor (exposure)", factors, default="smoker", resets=["covariates"]
    )
    others = {column: words.capitalised(name) for column, name in study.WCGS_COVARIATES.items() if column != exposure}
    usual = ["age", "smoker" if exposure == "type_a" else "type_a"]
    covariates = controls.choices(settings, "covariates", "Other factors (covariates)", others, default=usual)
    blocks.small_print(
        "A row per man. Smoking is any cigarettes. High blood pressure is at least 140 or 90 mmHg, and high "
        "cholesterol at least 240 mg/dL. Type A behaviour is driven and impatient, as judged at interview."
    )
    with st.expander("Model options"):
        adjustment = _adjustment(settings, "the other factors", "the risk factor")
        method = _method(settings, "robust")
    return lambda: Analysis(study.wcgs(exposure, tuple(covariates)), False, adjustment, method)


def _adjustment(settings: Settings, covariates: str, exposure: str) -> str:
    options = {
        "none": "No (crude)",
        "covariates": "Yes (adjusted)",
        "interaction": f"Yes, and let the effect of {exposure} differ (interaction)",
    }
    return controls.choice(settings, "adjust", f"Allow for {covariates}?", options, default="covariates", style="radio")


def _method(settings: Settings, default: str) -> str:
    return controls.choice(settings, "errors", "How were people chosen?", _METHODS, default=default, style="radio")
