"""The page's controls: where each table comes from, what its figures are, and the map."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, partial

import pandas as pd
import streamlit as st

from core import InputError, areas

from ... import blocks, controls, handover, work
from ...maps import boundaries, joining
from ...maps.atlas import USUAL_THRESHOLD, Geography
from ...settings import Settings
from ...uploads import picker
from . import chained, examples, matching, typed, uploaded
from .account import Account, Method
from .examples import Example
from .layouts import LAYOUTS, OUTCOMES, RISKS, SHARES, Given, Layout

_OF_AN_EXAMPLE = (
    "shares",
    "risks",
    "outcomes",
    "table",
    "kind",
    "formula",
    "factor",
    "outcome",
    "reference",
    "by",
    "measure",
    "policy",
)
URL_PARAMETERS = ("data", "view", "standard", *_OF_AN_EXAMPLE)

_ANY = {"typed": "Typed, on the Tables tab", "upload": "A file"}
_ORIGINS = {
    "shares": _ANY | {"model": "The area prevalence model", "boundaries": "A field of the boundaries"},
    "risks": _ANY | {"sent": "A ratio fitted on another page"},
    "outcomes": _ANY | {"model": "The deaths given to the area model"},
}
_KINDS = {
    "crude": "Relative risks, not adjusted (crude)",
    "adjusted": "Relative risks, adjusted",
    "odds": "Odds ratios",
    "hazard": "Hazard ratios",
}
_IN_CORE = {"odds": "odds ratio", "hazard": "hazard ratio"}
_FORMULAS = {"levin": "The population (Levin's formula)", "miettinen": "The cases (Miettinen's formula)"}


@dataclass(frozen=True)
class Plan:
    """`settings` are private once any table is not typed. `account` reads the tables, so call it after editing."""

    example: Example
    typed: tuple[Layout, ...]
    settings: Settings
    account: Callable[[], Account]


def gather(saved: Settings) -> Plan:
    token = picker.source(saved, "data", examples.OPTIONS, label="Start from", resets=_OF_AN_EXAMPLE)
    example, usual = examples.example(token), "upload" if token == "upload" else "typed"
    kind_place, places, origins = st.container(), {}, {}
    for layout in reversed(LAYOUTS):
        is_own = saved.departures.get(layout.name, usual) not in _ANY
        with (place := st.expander(layout.title, expanded=is_own)):
            label = f"{layout.title} come from"
            origins[layout] = controls.choice(saved, layout.name, label, _ORIGINS[layout.name], default=usual)
        places[layout] = place
    settings = saved if set(origins.values()) == {"typed"} else Settings("burden.own")
    where = _map(origins)

    tables: dict[Layout, Callable[[], Given]] = {}
    for layout in (OUTCOMES, RISKS, SHARES):
        with places[layout]:
            if origins[layout] == "typed":
                tables[layout] = partial(typed.given, saved, layout, example)
            elif origins[layout] == "upload":
                tables[layout] = cache(uploaded.ask(layout, tables.get(OUTCOMES)))
            elif origins[layout] == "sent":
                tables[layout] = chained.sent_ratios(settings, tables[OUTCOMES])
            elif origins[layout] == "boundaries":
                tables[layout] = chained.boundary_shares(settings, where)
            elif layout is OUTCOMES:
                tables[layout] = chained.model_deaths

    sent = handover.received() if origins[RISKS] == "sent" else None
    with kind_place:
        kind = sent.kind if sent else controls.choice(saved, "kind", "The ratios are", _KINDS, default="crude")
        formula = "levin"
        if kind != "crude" and origins[SHARES] in _ANY:
            formula = controls.choice(saved, "formula", "The shares are of", _FORMULAS, default="levin")
    is_example = origins[RISKS] == "typed" and "table.risks" not in saved.departures
    with st.expander("Names and options"):
        usual_name = sent.factor if sent else example.exposure if is_example else "the exposure"
        exposure = controls.short_text(settings, "factor", "Risk factor", default=usual_name)
        counted = _counted(tables[OUTCOMES]) if origins[OUTCOMES] == "upload" else "deaths"
        outcome = controls.short_text(settings, "outcome", "What is counted (plural)", default=counted)
        reference = controls.short_text(settings, "reference", "Reference level, if not “never” or “none”", default="")
        standards = {name: name for name in areas.STANDARDS}
        standard = controls.choice(saved, "standard", "Standard population", standards, default="European 2013")
        hide = 0
        if origins[OUTCOMES] == "upload":
            limits = controls.Range(0, 1000, 1, whole=True)
            hide = int(
                controls.number(
                    settings, "hide", "Hide rows and areas with fewer cases than", limits, default=USUAL_THRESHOLD
                )
            )
    method = Method(_IN_CORE.get(kind, kind), formula, standard, reference or None)

    def account() -> Account:
        geography = where() if where else None

        def read(layout: Layout) -> Given:
            given = tables[layout]()
            if layout is SHARES:
                ours, theirs = given, tables[OUTCOMES]()
                inputs = (ours.identity, theirs.identity)
                given = work.remembered("burden.areas", inputs, lambda: uploaded.with_areas_of(ours, theirs))
            if geography is None:
                return given
            pairs = joining.chosen_pairs(chained.map_settings(), geography)
            placed = (given.identity, geography.identity, tuple(pairs.items()))
            return work.remembered(f"burden.{layout.name}", placed, lambda: chained.on_map(given, geography, pairs))

        modelled = SHARES not in tables
        outcomes, risks = read(OUTCOMES), read(RISKS)
        shares = chained.model_shares(outcomes) if modelled else read(SHARES)
        if origins[OUTCOMES] == "model" and risks.frame.get("cause", pd.Series()).nunique() > 1:
            blocks.wait(
                "The area model's deaths are of one cause. On the Tables tab, keep one relative risk: that cause's."
            )
        is_unchanged = settings is saved and not any(name.startswith("table.") for name in saved.departures)
        return Account(
            shares=shares,
            risks=risks,
            outcomes=outcomes,
            method=method,
            exposure=exposure,
            outcome=outcome,
            example=example if is_unchanged else None,
            geography=geography,
            threshold=hide,
            sent=sent,
            pairs=matching.chosen_pairs(shares, risks, outcomes),
        )

    return Plan(example, tuple(layout for layout in LAYOUTS if origins[layout] == "typed"), settings, account)


def _counted(outcomes: Callable[[], Given]) -> str:
    """The file's own word for its events."""
    try:
        tidy = outcomes().tidy
    except (InputError, blocks.WaitingError):
        tidy = None
    return tidy.measure if tidy else "cases"


def _map(origins: dict[Layout, str]) -> Callable[[], Geography] | None:
    if "model" in origins.values():
        return lambda: chained.model().recipe.geography
    private, is_needed = chained.map_settings(), origins[SHARES] == "boundaries"
    with st.expander("Map", expanded=is_needed):
        if is_needed or controls.switch(private, "map", "Map the areas"):
            return boundaries.choose(private)
        blocks.small_print("Areas are joined to boundaries by code or by name.")
    return None
