"""Need against provision: the published authorities, the simulated country, or a user's own areas."""

from dataclasses import replace
from functools import partial

import pandas as pd
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from core import InputError, areas

from ... import blocks, classroom, controls, palette, work
from ...blocks import Answer
from ...charts import frame
from ...charts.description import Chart, Grid
from ...maps import charts as maps
from ...maps.atlas import Atlas, Layer, count_layers
from ...settings import Settings
from ..areas import measures
from ..lessons import need as lesson
from . import examples, own_counts, page, prevalence
from .need_charts import by_authority, link_words, scatter
from .prevalence import EVERYONE, Stages

DATA = {token: label for token, label in page.DATA.items() if token != "north-carolina"}
URL_PARAMETERS = ("data", "sex", "area", "hide", "view")

_LIKELY = 0.8
METHOD = (
    ("Need", "Modelled, age-standardised prevalence, as on the Area prevalence page."),
    (
        "Provision",
        "Procedures per 100 expected for an area's ages. Small areas' counts are smoothed across shared borders first.",
    ),
    (
        "High need with low provision",
        "Prevalence above the overall figure, and procedures below it. The probability counts how often both hold "
        "across the models' draws. It says where to look, not why: private care, patients crossing borders and other "
        "treatments can all explain a gap.",
    ),
)


def published(saved: Settings, left: DeltaGenerator, right: DeltaGenerator) -> None:
    with left:
        sex = controls.choice(saved, "sex", "Sex", {"men": "Men", "women": "Women"}, default="men", style="buttons")
        blocks.small_print(
            "Need is modelled prevalence at 35 and over in 2003. Provision is heart bypass operations and "
            "angioplasties in 2002."
        )
    need, provision = (measures.MEASURES[topic, sex] for topic in ("prevalence", "procedures"))
    table = pd.DataFrame({"name": pd.Series(measures.names()), "need": need.values, "provision": provision.values})
    table["short"] = (need.ranking["ratio"] > 1) & (provision.ranking["ratio"] < 1)
    link, short = (
        areas.correlation(need.values, provision.values),
        table[table["short"]].sort_values("need", ascending=False),
    )
    figure = f"{len(short)} of {len(table)}"
    subtitle = f"Coronary heart disease in {sex}, England's health authorities, 2002–03."
    with right:
        blocks.answer(
            Answer(
                f"For {sex}, {figure} health authorities had more heart disease than England but fewer procedures.",
                figure,
                f"{link_words(link)} The authorities' own figures were published without intervals.",
            )
        )
        classroom.working(lesson.published_steps(need, provision, len(short)))
        view, tab = controls.tabs(saved, {"scatter": "Need against provision", "table": "High need, low provision"})
        with tab:
            if view == "scatter":
                frame.show(scatter(table, (need.national, provision.national), link, subtitle, measures.source()))
            else:
                rows = [[row.name, need.show(row.need), provision.show(row.provision)] for row in short.itertuples()]
                frame.show(
                    Chart(
                        name="high-need-low-provision",
                        title=f"{short['name'].iloc[0]} had the highest need among those with low provision",
                        subtitle=f"{subtitle} England: {need.show(need.national)} and 100.",
                        source=measures.source(),
                        body=Grid(["Health authority", "Prevalence", "Procedures per 100 expected"], rows),
                        data=short.drop(columns="short"),
                    )
                )
        classroom.exercises(saved, lesson.EXERCISES)
        blocks.method(METHOD)


def modelled(data: str, saved: Settings, left: DeltaGenerator, right: DeltaGenerator) -> None:
    settings = Settings("areas.own_need") if data == "upload" else saved
    with left:
        display = st.container(gap="small")
        if data == "upload":
            sheet, read = own_counts.counts_sheet("procedures", "procedures file", "Procedures by area", by_sex=True)
    with right:
        with blocks.problems_shown():
            procedures: prevalence.Pairs
            if data == "upload":
                stages: Stages | None = work.latest("own.stages")
                if stages is None:
                    raise blocks.WaitingError(
                        "Estimate prevalence from your files first, on the Area prevalence page. This page then uses "
                        "it as need."
                    )
                if sheet is None:
                    raise blocks.WaitingError(
                        "Upload the number of procedures in each area, with populations or expected counts."
                    )
                procedures, identity = read(stages.recipe.geography).by_sex, sheet.identity
                extra, cautions = f"; procedures from {sheet.upload.name}", tuple(sheet.cautions)
            else:
                stages = prevalence.run(examples.simulated_recipe(), "simulated")
                procedures, identity, extra, cautions = examples.country()[1].procedures, (), "", ()
            if stages is None:
                raise blocks.WaitingError("Need comes first, so estimate the simulated country's prevalence.")
            with display:
                sex = page.choose_sex(settings, tuple(each for each in procedures if each in stages.final.sexes))
            counts = prevalence.summed(procedures, sex)
            atlas = replace(
                work.remembered(f"need.atlas.{sex}", stages.identity, partial(prevalence.atlas_of, stages, sex)),
                counts=counts,
            )
            with display:
                atlas = page.displayed(
                    replace(atlas, source=atlas.source + extra, cautions=(*atlas.cautions, *cautions)),
                    settings,
                    default_threshold=5 * (data == "upload"),
                )
            _results(atlas, stages, sex, counts, (stages.identity, identity, sex), settings, saved)
        classroom.exercises(saved, lesson.EXERCISES)
        blocks.method(METHOD)


def _results(
    atlas: Atlas, stages: Stages, sex: str, counts: pd.DataFrame, identity: object, settings: Settings, saved: Settings
) -> None:
    geography = atlas.geography
    authority = geography.larger_areas.get("authority", next(iter(geography.larger_areas.values()), None))

    def compare(progress: work.Progress) -> tuple[areas.Smoothed, areas.NeedAndProvision]:
        smoothed = areas.smooth_counts(
            geography.boundaries.neighbours(),
            counts["observed"],
            counts["expected"],
            areas=geography.boundaries.codes,
            unstructured=False,
            progress=progress,
        )
        need = stages.final.standardised(None if sex == EVERYONE else sex)
        return smoothed, areas.need_and_provision(need, smoothed.ratio, authority=authority)

    made = work.on_request(f"need.{sex}", identity, compare, button="Smooth the procedures and compare")
    if made is None:
        return
    smoothed, result = made
    table = result.areas.drop(index=atlas.hidden, errors="ignore").assign(
        name=geography.names, provision=lambda rows: 100 * rows["provision"]
    )
    if table.empty:
        raise InputError("Every area is hidden. Lower “Hide areas with fewer cases than”.")
    table["short"] = table["probability"] >= _LIKELY
    classroom.working(lesson.modelled_steps(table, result.chances, atlas.area, _LIKELY))
    figure = f"{table['short'].sum():,} of {len(table):,}"
    detail = f"Likely means a probability of 80% or more. {link_words(result.correlation)}"
    if atlas.area in table.index:
        own = maps.probability(table["probability"][atlas.area])
        detail = f"For {geography.names[atlas.area]} the probability is {own}. {detail}"
    sentence = (
        f"{'In the simulation, ' * atlas.simulated}{figure} areas are likely to have high need with low provision."
    )
    blocks.answer(
        Answer(sentence, figure, f"{detail} {atlas.suppression_note}".strip(), (*atlas.cautions, *result.notes))
    )

    views = {"scatter": "Need against provision", "map": "Map", "procedures": "Procedures", "table": "By authority"}
    view, tab = controls.tabs(
        saved, {token: label for token, label in views.items() if token != "table" or result.by_authority is not None}
    )
    select = partial(settings.write, "area")
    provision = replace(
        atlas,
        layers=count_layers(counts, smoothed),
        measure="procedure ratio",
        definition="Procedures per 100 expected",
        is_share=False,
        truth=None,
    )
    with tab:
        if view == "scatter":
            centre = (atlas.best.national or 0, provision.best.national or 100)
            chart = scatter(
                table,
                centre,
                result.correlation,
                f"{atlas.definition}, against smoothed procedures.",
                atlas.source,
                atlas.area,
            )
            frame.show(replace(chart, simulated=atlas.simulated, data=geography.labelled(table.drop(columns="name"))))
        elif view == "map":
            layer = Layer("Probability", result.areas["probability"].to_frame("value"))
            chance = replace(atlas, layers=(layer,), measure="probability of high need with low provision")
            title, subtitle = (
                f"High need with low provision is likely in {figure} areas",
                "Probability that prevalence is above the overall figure while procedures are below it.",
            )
            frame.show(
                maps.draw(
                    chance,
                    layer,
                    chance.shown(layer)["value"],
                    replace(maps.CHANCE, colours=palette.RISING_CONCERN),
                    name="map-need",
                    title=title,
                    subtitle=subtitle,
                ),
                on_area_click=select,
            )
        elif view == "procedures":
            for number, (column, layer) in enumerate(zip(st.columns(2), provision.layers, strict=True)):
                with column:
                    frame.show(
                        maps.estimate(
                            provision,
                            layer,
                            against=[provision.layers[1 - number]],
                            name=f"map-procedures-{number + 1}",
                        ),
                        on_area_click=select,
                    )
        else:
            frame.show(by_authority(atlas, result.by_authority))
