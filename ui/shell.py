"""What surrounds every page: navigation, style, the URL, and a last net under errors."""

import logging
import sys
import threading
import traceback
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import urlencode

import streamlit as st
from starlette.formparsers import MultiPartParser

from . import blocks, classroom, record, settings

ASSETS = Path(__file__).parent / "assets"
_PAGES = Path(__file__).parent.parent / "pages"
_NAME = "Burden Explorer"
_this_thread = threading.local()


@dataclass(frozen=True)
class Route:
    """A page. `stem` names both its file and its URL; the rest is its card on the home page."""

    stem: str
    title: str
    question: str
    summary: str

    @property
    def script(self) -> Path:
        return _PAGES / f"{self.stem}.py"


ROUTES = (
    Route(
        "attributable_fraction",
        "Attributable fraction",
        "How much of this disease is due to that risk factor?",
        "Start from two figures: how common the risk factor is, and how much it raises risk. See the cases it "
        "accounts for, and how many a fall would avoid.",
    ),
    Route(
        "burden",
        "Burden",
        "How many deaths does it cause in all, and what would a policy save?",
        "Add up attributable deaths over causes, ages, sexes and areas, with intervals. Compare policies side by "
        "side, and map the result.",
    ),
    Route(
        "attributable_risk",
        "Attributable risk",
        "Does the answer hold once other factors are allowed for?",
        "Start from a study or your own file. Get the share of cases with its confidence interval, adjusted for other "
        "factors, and see how much the choice of model matters.",
    ),
    Route(
        "cohort",
        "Cohort",
        "What share of events by a given year would not have happened?",
        "Follow people over time. See risk curves, hazard ratios and the share of events due to an exposure, allowing "
        "for competing causes and repeated events.",
    ),
    Route(
        "colonoscopy_risk",
        "Colonoscopy risk",
        "What is this patient's risk, and when should the next test be?",
        "For people of 40 and over in high-risk bowel surveillance. Enter their tests so far to see the risk of "
        "advanced adenoma or cancer in the years ahead.",
    ),
    Route(
        "colonoscopy_fit",
        "Colonoscopy fit",
        "Does the colonoscopy model fit our own patients?",
        "Check the published model against a programme's records, refit it, score a whole clinic list, and see what "
        "each threshold costs in colonoscopies.",
    ),
    Route(
        "area_prevalence",
        "Area prevalence",
        "Where is the need greatest?",
        "Map a disease across small areas, smooth noisy counts, or estimate prevalence from a survey. It opens on "
        "coronary heart disease in England.",
    ),
    Route(
        "need_and_provision",
        "Need and provision",
        "Does care go where it is needed?",
        "Set each area's prevalence against the procedures that its people get, and find the places with high need "
        "and low provision.",
    ),
    Route(
        "briefing",
        "Briefing",
        "How do I pass these results on?",
        "Gather charts from any page into a Word document, slides or a web page, each with its method and source.",
    ),
    Route(
        "methods",
        "Methods",
        "What do the terms mean, and can I trust the numbers?",
        "A glossary, the sources of the data, and each paper's printed values beside ours.",
    ),
)


def route(stem: str) -> Route:
    return next(each for each in ROUTES if each.stem == stem)


def run() -> None:
    keep_uploads_in_memory()
    pages = [st.Page(_PAGES / "home.py", title="Home", default=True)]
    pages += [st.Page(route.script, title=route.title, url_path=route.stem) for route in ROUTES]
    page = st.navigation(pages, position="top")
    title = f"{page.title} | {_NAME}" if page.url_path else _NAME
    st.set_page_config(page_title=title, page_icon=str(ASSETS / "icon.svg"), layout="wide")
    st.logo(str(ASSETS / "logo.svg"), size="large")
    st.html(ASSETS / "style.css")
    settings.read_display()
    with st.empty():
        if settings.is_presenting():
            st.html(ASSETS / "presentation.css")
    classroom.veil(page.url_path)
    link_notices, shown = st.empty(), record.begin(page.title)

    _this_thread.running = True
    try:
        page.run()
    except Exception as error:
        _report(error)
    finally:
        _this_thread.running = False
    saved = settings.publish()
    shown.link = f"/{page.url_path}?{urlencode(saved.departures)}".removesuffix("?")
    with link_notices:
        blocks.cautions(saved.link_problems)


def ensure_running() -> None:
    """Each page's first call. If a fresh server's first request is a deep link, Streamlit skips app.py."""
    if not getattr(_this_thread, "running", False):
        run()
        st.stop()


def keep_uploads_in_memory() -> None:
    """Streamlit's web server would otherwise pass any upload over 1 MB through a temporary file."""
    MultiPartParser.spool_max_size = sys.maxsize


def _report(error: Exception) -> None:
    # The error's own message may quote a visitor's data, which must stay out of the log.
    frames = "".join(traceback.format_tb(error.__traceback__))
    logging.getLogger(__name__).error("A page failed with %s:\n%s", type(error).__name__, frames)
    blocks.problem(
        "Burden Explorer met a fault of its own. Your inputs are as you left them: undo your last change, and tell "
        "whoever looks after this app."
    )
