"""Does care go where it is needed?"""

from ui import blocks, controls, settings, shell
from ui.views.small_areas import need

shell.ensure_running()
saved = settings.in_url("need_and_provision", need.URL_PARAMETERS)
left, right = blocks.columns("Need and provision", "Does care go where it is needed?")

with left:
    data = controls.choice(saved, "data", "Data", need.DATA, default="published", resets=need.URL_PARAMETERS)

if data == "published":
    need.published(saved, left, right)
else:
    need.modelled(data, saved, left, right)
