"""The share of cases due to a risk factor in a study, allowing for other factors."""

from ui import blocks, controls, settings, shell
from ui.charts import frame
from ui.views.par import inputs, plots, sentences, tables

VIEWS = {
    "models": "Compare the models",
    "errors": "Standard errors",
    "odds": "Odds ratios",
    "fit": "Model fit",
    "two-by-two": "2 × 2 table",
}
CHARTS = {
    "models": plots.models,
    "errors": tables.standard_errors,
    "odds": plots.odds_ratios,
    "fit": tables.model_fit,
    "two-by-two": tables.two_by_two,
}

shell.ensure_running()
saved = settings.in_url("attributable_risk", inputs.URL_PARAMETERS)
left, right = blocks.columns("Attributable risk", "Does it hold, allowing for other factors?")

with left:
    analyse = inputs.gather(saved)

with right, blocks.problems_shown():
    analysis = analyse()
    blocks.answer(sentences.answer(analysis))
    view, tab = controls.tabs(saved, VIEWS)
    with tab, blocks.problems_shown():
        frame.show(CHARTS[view](analysis))
    blocks.method(sentences.METHOD)
