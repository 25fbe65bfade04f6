"""Each tab's own controls and charts."""

from collections.abc import Callable

import streamlit as st

from ... import blocks, controls, work
from ...charts import frame
from ...settings import Settings
from . import breakdowns, checks, examples, policies
from .account import Account
from .matching import show_off_the_map


def chart(account: Account, settings: Settings) -> None:
    options, place = _dimensions(account), st.container()
    with st.container(horizontal=True):
        usual = "area" if "area" in options and len(account.burden.by("area")) <= 10 else next(iter(options), "")
        dimension = controls.choice(settings, "by", "Split by", options, default=usual) if options else None
        measure = _measure(account, settings)
    with place, blocks.problems_shown():
        frame.show(breakdowns.ranked(account, dimension, measure))


def table(account: Account, settings: Settings) -> None:
    options = {name: name.capitalize() for name in account.burden.dimensions}
    usual = [name for name in options if name != "area" or len(options) <= 2]
    with st.container(width=480):
        dimensions = tuple(controls.choices(settings, "by.table", "Split by", options, default=usual))
    with st.spinner("Adding up"):
        frame.show(breakdowns.in_full(account, dimensions))


def area_map(account: Account, settings: Settings) -> None:
    if account.geography is None or "area" not in account.burden.dimensions:
        blocks.wait("For a map, give deaths or cases by area, and choose boundaries under “Map” on the left.")
    with st.container(width=340):
        measure = _measure(account, settings)
    charts = [breakdowns.mapped(account, measure)]
    charts += [breakdowns.mapped(account, measure, uncertainty=True)] if account.burden.has_interval else []
    for place, each in zip(st.columns(len(charts)), charts, strict=True):
        with place:
            frame.show(each)
    show_off_the_map(account, account.geography)


def scenarios(account: Account, settings: Settings) -> None:
    if account.method.formula == "miettinen":
        blocks.wait("Scenarios change the shares of the population. Give those shares, and choose Levin's formula.")
    place, chosen = st.container(), policies.choose(account, settings)
    with place, blocks.problems_shown():
        drawn = work.on_request(
            "burden.scenarios",
            (account.identity, account.source, account.outcome, account.exposed_to, tuple(chosen)),
            lambda _: policies.compared(account, chosen),
            button="Work out the scenarios",
            slow=account.is_slow,
        )
        if drawn:
            frame.show(drawn)


def uncertainty(account: Account, _: Settings) -> None:
    if not account.burden.has_interval:
        blocks.wait(
            "Give 95% limits for the relative risks or the shares, in your file or under Lower and Upper on the "
            f"“Tables” tab. The example “{examples.OPTIONS['full']}” has them."
        )
    with st.spinner("Varying each input"):
        frame.show(checks.drivers(account))


def matching(account: Account, _: Settings) -> None:
    burden = account.burden
    notes = [*(note for given in account.tables.values() for note in given.notes), *burden.notes]
    if len(burden.unmatched):
        frame.show(checks.unmatched(account))
    blocks.bullets("What was done", [*["Every row found its match."] * burden.unmatched.empty, *dict.fromkeys(notes)])


def _dimensions(account: Account) -> dict[str, str]:
    burden = account.burden
    return {name: name.capitalize() for name in (*burden.dimensions, *["factor"] * (len(burden.factors) > 1))}


def _measure(account: Account, settings: Settings) -> str:
    return controls.choice(settings, "measure", "Show", breakdowns.measures(account), default="attributable")


EDITORS = "tables"
TABS: dict[str, tuple[str, Callable[[Account, Settings], None]]] = {
    "chart": ("Chart", chart),
    "numbers": ("All the numbers", table),
    "map": ("Map", area_map),
    "scenarios": ("Scenarios", scenarios),
    "uncertainty": ("Uncertainty", uncertainty),
    EDITORS: ("Tables", lambda *_: None),
    "matching": ("Matching", matching),
}
