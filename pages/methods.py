"""The glossary, the sources, and published values beside ours."""

from ui import blocks, controls, settings, shell
from ui.views.methods import page

shell.ensure_running()
saved = settings.in_url("methods", page.URL_PARAMETERS)
left, right = blocks.columns("Methods", "What do the terms mean, and can I trust the numbers?")

with right:
    view, tab = controls.tabs(saved, {token: label for token, (label, _) in page.TABS.items()})
    with tab, blocks.problems_shown():
        page.TABS[view][1](saved, left)
