"""The results that a visitor has gathered, and the documents made from them."""

from ui import blocks, shell
from ui.views.briefing import documents, items

shell.ensure_running()
left, right = blocks.columns("Briefing", "Take your results with you")

with left:
    documents.controls()

with right:
    items.show()
