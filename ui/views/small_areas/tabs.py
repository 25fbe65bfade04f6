"""Each tab's own controls and charts."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import streamlit as st

from ... import blocks, controls, words, work
from ...charts import frame
from ...charts.description import Chart
from ...maps import charts as maps
from ...maps.atlas import Atlas, Layer
from ...settings import Settings
from . import plots, prevalence_charts
from .prevalence import EVERYONE, Stages


@dataclass(frozen=True)
class Work:
    atlas: Atlas
    stages: Stages | None = None
    sex: str = EVERYONE


def available(done: Work) -> dict[str, tuple[str, Callable[[Work, Settings], None]]]:
    atlas, stages = done.atlas, done.stages
    what = "deaths" if stages else "cases"
    every: tuple[tuple[bool, str, str, Callable[[Work, Settings], None]], ...] = (
        (True, "map", "Map", _map),
        (len(atlas.layers) > 1 or atlas.truth is not None, "changes", "What changed", _changes),
        (True, "ranking", "Ranking", lambda *_: frame.show(plots.ranking(atlas))),
        (atlas.counts is not None, "funnel", "Funnel", lambda *_: frame.show(plots.funnel(atlas, what))),
        (stages is not None, "cases", "Cases", _cases),
        (bool(stages and atlas.geography.larger_areas), "larger", "Larger areas", _larger),
        (bool(stages and stages.recipe.register is not None), "register", "Register", _register),
        (stages is not None, "model", "The model", _model),
        (
            True,
            "data",
            "Data",
            lambda *_: blocks.bullets("What was done", atlas.notes or ["Every code matched the map."]),
        ),
    )
    return {token: (label, draw) for applies, token, label, draw in every if applies}


def _map(done: Work, settings: Settings) -> None:
    atlas, layer = done.atlas, done.atlas.best
    kinds = {
        "estimate": ("Estimate", "value"),
        "uncertainty": ("Uncertainty", "lower"),
        "chance": ("Chance above", "above"),
    }
    options = {token: label for token, (label, column) in kinds.items() if column in layer.table}
    first, second = st.columns([1.4, 1])
    with second:
        kind = (
            controls.choice(settings, "show", "Map of", options, default="estimate", style="buttons")
            if len(options) > 1
            else "estimate"
        )
        frame.show(plots.profile(atlas))
    with first:
        builders: dict[str, Callable[[Atlas, Layer], Chart]] = {
            "estimate": maps.estimate,
            "uncertainty": maps.uncertainty,
            "chance": maps.chance,
        }
        frame.show(builders[kind](atlas, layer), on_area_click=partial(settings.write, "area"))


def _changes(done: Work, settings: Settings) -> None:
    atlas = done.atlas
    truth = [] if atlas.truth is None else [Layer("In truth", atlas.truth.to_frame("value"))]
    compared = [*atlas.layers, *truth]
    for start in range(0, len(compared), 2):
        for column, layer in zip(st.columns(2), compared[start : start + 2], strict=False):
            with column:
                others = [each for each in compared if each is not layer]
                chart = maps.estimate(atlas, layer, against=others, name=f"map-stage-{compared.index(layer) + 1}")
                frame.show(chart, on_area_click=partial(settings.write, "area"))
    frame.show(plots.stages(atlas if len(atlas.layers) > 1 else replace(atlas, layers=(*atlas.layers, *truth))))


def _cases(done: Work, _: Settings) -> None:
    stages = _stages(done)
    table = work.remembered("areas.groups", stages.identity, stages.final.cases_by_group)
    table = table if done.sex == EVERYONE else table[table["sex"] == done.sex]
    frame.show(prevalence_charts.cases_by_group(done.atlas, table, stages.final.cases(_which(done))))


def _larger(done: Work, settings: Settings) -> None:
    stages, larger = _stages(done), done.atlas.geography.larger_areas
    with st.container(width=300):
        name = controls.choice(
            settings,
            "larger",
            "Add up to",
            {each: words.capitalised(each) for each in larger},
            default=next(iter(larger)),
        )
    rolled = work.remembered("areas.rolled", (stages.identity, name), partial(stages.final.roll_up, larger[name]))
    frame.show(prevalence_charts.larger_areas(done.atlas, rolled, _which(done)))


def _register(done: Work, _: Settings) -> None:
    stages = _stages(done)
    frame.show(prevalence_charts.register(done.atlas, stages.final.against_register(stages.recipe.register)))


def _model(done: Work, settings: Settings) -> None:
    stages = _stages(done)
    model, compare = stages.model, stages.recipe.compare
    if compare is not None:
        options = {"none": "Age alone"} | {name: f"Age and {name}" for name in model.factors if name != "age"}
        with st.container(width=300):
            by = controls.choice(settings, "by", "Prevalence by", options, default="none")
        frame.show(prevalence_charts.age_profile(done.atlas, model.profile(None if by == "none" else by), done.sex))
    frame.show(prevalence_charts.relative_risks(done.atlas, model))
    if compare is not None and len(model.factors) > 1:
        table = work.on_request(
            "areas.interactions",
            stages.recipe.identity,
            compare,
            button="Check for factors that act together (interactions)",
        )
        if table is not None:
            frame.show(prevalence_charts.interactions(done.atlas, table))


def _stages(done: Work) -> Stages:
    assert done.stages is not None, "Only a projection has these tabs."
    return done.stages


def _which(done: Work) -> str | None:
    return None if done.sex == EVERYONE else done.sex
