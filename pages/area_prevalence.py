"""Where is the need greatest?"""

from ui import blocks, settings, shell
from ui.uploads import picker
from ui.views.areas import inputs
from ui.views.areas import page as published
from ui.views.small_areas import page

shell.ensure_running()
saved = settings.in_url("area_prevalence", (*inputs.URL_PARAMETERS, *page.URL_PARAMETERS))
left, right = blocks.columns("Area prevalence", "Where is the need greatest?")

with left:
    data = picker.source(saved, "data", page.DATA, resets=page.OF_THE_DATA)

if data == "published":
    published.show(saved, left, right)
else:
    page.show(data, saved, left, right)
