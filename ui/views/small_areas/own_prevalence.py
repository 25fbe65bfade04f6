"""A user's populations, rates, deaths and register, gathered into a recipe."""

import json
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from itertools import combinations
from typing import Any

import pandas as pd
import streamlit as st

from core import areas, datasets

from ... import blocks, controls, work
from ...controls import Range
from ...maps import boundaries
from ...maps.atlas import Geography
from ...settings import Settings
from ...uploads.columns import parse_edges
from ...uploads.sheet import CODE, SEX, Role, Sheet
from . import own_counts
from .prevalence import Recipe

_RATES = {
    "chd": "The published table for coronary heart disease",
    "table": "Your own table of relative risks",
    "survey": "Your own survey",
}
_PRIORS = {
    "none": "None",
    "survey": "An earlier survey with the same columns",
    "table": "A file of relative risks",
    "typed": "Relative risks that you type",
}
_AGE, _ETHNICITY = Role("Age", r"^age"), Role("Ethnic group", r"ethnic|^race", optional=True)
_SURVEY_ROLES = {
    "outcome": Role("Has the disease (yes or no, 1 or 0)", r"^(ill|chd|disease|outcome)$"),
    "age": _AGE,
    "sex": SEX,
    "ethnicity": _ETHNICITY,
    "region": Role("Region", "region", optional=True),
    "deprivation": Role("Deprivation group (1 is least deprived)", "depriv|imd", optional=True),
    "weights": Role("Survey weight", r"^weight$|^weight.interview|wgt", optional=True),
    "strata": Role("Stratum", "^strat", optional=True),
    "cluster": Role("Cluster", "psu|cluster", optional=True),
}
_TABLE_ROLES = {
    "sex": SEX,
    "factor": Role("Factor", "^factor$"),
    "level": Role("Level", "^level$"),
    "relative_risk": Role("Relative risk", r"relative.?risk|^rr$"),
    "lower": Role("Lower 95% limit", "lower", optional=True),
    "upper": Role("Upper 95% limit", "upper", optional=True),
}
_TEMPLATES = {
    "population": pd.DataFrame(
        {"code": "E06000001", "sex": ["Female", "Male"], "age": "35-44", "ethnicity": "White", "population": 1000}
    ),
    "deprivation": pd.DataFrame(
        [["E06000001", "North East", *[0.2] * 5]], columns=["code", "region", *(f"fifth_{n}" for n in range(1, 6))]
    ),
    "survey": pd.DataFrame({"ill": ["no", "yes"], "age": [40, 70], "sex": ["Female", "Male"], "weight": 1.0}),
    "register": pd.DataFrame({"code": ["E06000001", "E06000002"], "recorded": 1000}),
}


@dataclass
class Rates:
    """Where the model comes from. `sheets` are the uploads behind it."""

    identity: Hashable
    source: str
    model: Callable[[work.Progress], areas.PrevalenceModel]
    compare: Callable[[work.Progress], pd.DataFrame] | None = None
    disease: str = "the disease"
    sheets: list[Sheet] = field(default_factory=list)
    missing: str = ""


def recipe(private: Settings, where: Callable[[], Geography]) -> Callable[[], Recipe]:
    with st.expander("1. Populations", expanded=True):
        people = Sheet.ask("areas.population", "population file", "People by area and age", _TEMPLATES["population"])
        roles = {
            "code": CODE,
            "age": _AGE,
            "sex": SEX,
            "ethnicity": _ETHNICITY,
            "population": Role("People", r"^population$|people|count|pop"),
        }
        columns = {name: people.column(name, role) for name, role in roles.items()} if people else {}
    with st.expander("2. Deprivation and region (optional)"):
        deprived = Sheet.ask(
            "areas.deprivation",
            "deprivation file",
            "Each area's share in each deprivation group",
            _TEMPLATES["deprivation"],
        )
        if deprived:
            deprived_code, region = deprived.column("code", CODE), deprived.column("region", _SURVEY_ROLES["region"])
            shares = deprived.columns("shares", "Shares, least deprived first", r"q\d|fifth|quintile")
    with st.expander("3. Rates"):
        rates = _rates(private)
        standard = controls.choice(
            private,
            "standard",
            "Standard population",
            {name: name for name in areas.STANDARDS},
            default=areas.STANDARDS[0],
        )
        from_age = controls.number(private, "from_age", "Standardise from age", Range(0, 90, 5, whole=True), default=35)
    with st.expander("4. Deaths (optional)"):
        deaths, read_deaths = own_counts.counts_sheet(
            "deaths", "deaths file", "Deaths from the disease, by area", by_sex=True, ratios=True
        )
        scale = own_counts.prior_scale() if deaths else 1.0
    with st.expander("5. A register (optional)"):
        register = Sheet.ask("areas.register", "register file", "Recorded cases by area", _TEMPLATES["register"])
        if register:
            register_code, recorded = (
                register.column("code", CODE),
                register.column("recorded", Role("Recorded cases", "recorded|register|cases")),
            )

    def build() -> Recipe:
        if people is None:
            raise blocks.WaitingError("Upload each area's population by age, and if you can by sex and ethnic group.")
        if rates.missing:
            raise blocks.WaitingError(rates.missing)
        whole = where()
        rows = people.on_map(columns["code"], whole)
        place = boundaries.cropped(whole, rows.index)
        population = pd.DataFrame({name: rows[column] for name, column in columns.items() if column and name != "code"})
        projection: dict[str, Any] = {
            "population": population.reset_index(names="code"),
            "standard": standard,
            "from_age": from_age,
        }
        projection["regions"] = place.boundaries.attributes.get("region")
        if deprived:
            by_area = deprived.once_each(deprived.on_map(deprived_code, place))
            projection |= {"deprivation": by_area[shares]} if shares else {}
            projection |= {"regions": by_area[region]} if region else {}
        died = read_deaths(place)
        cases = (
            register.amounts(register.once_each(register.on_map(register_code, place)), recorded) if register else None
        )
        sheets = [each for each in (people, deprived, deaths, register, *rates.sheets) if each]
        for each in sheets:
            each.require()
        cautions = [caution for each in sheets for caution in each.cautions]
        if rates.compare is None and (covered := rows.index.nunique()) < len(whole.names):
            cautions.append(
                f"Your populations cover {covered:,} of the map's {len(whole.names):,} areas, and those together are "
                "set to the national rate under “3. Rates”. Give the whole nation, or enter the rate for your part."
            )
        return Recipe(
            identity=(
                place.identity,
                people.identity,
                deprived and deprived.identity,
                rates.identity,
                standard,
                from_age,
            ),
            geography=place,
            model=rates.model,
            compare=rates.compare,
            projection=projection,
            disease=rates.disease,
            source=f"{rates.source}, applied to the user's file {people.upload.name}",
            deaths_identity=deaths and (deaths.identity, scale),
            scale=scale,
            death_counts=None if died.are_ratios else died.by_sex or None,
            death_ratios=died.by_sex if died.are_ratios else None,
            register=cases,
            register_identity=register and register.identity,
            notes=(*whole.boundaries.notes, *(note for each in sheets for note in each.notes)),
            cautions=tuple(cautions),
        )

    def remembered() -> Recipe:
        sheets = (people, deprived, deaths, register)
        inputs = (
            where().identity,
            rates.identity,
            standard,
            from_age,
            scale,
            *(each and each.identity for each in sheets),
        )
        return work.remembered("areas.recipe", inputs, build)

    return remembered


def _rates(private: Settings) -> Rates:
    kind = controls.choice(private, "rates", "Take the rates from", _RATES, default="chd")
    if kind == "survey":
        return _survey(private)
    published = datasets.chd_relative_risks()
    sheet, table = _table("rates", "table of relative risks") if kind == "table" else (None, lambda: published.frame)
    blocks.small_print(
        "The national age-standardised prevalence sets the level. England's in 2003 was 6.8% in men and 3.8% in women "
        "at 35 and over."
    )
    labels = {"Male": "National rate in men, %", "Female": "National rate in women, %"}
    defaults = {"Male": 6.8, "Female": 3.8}
    if sheet and "sex" not in sheet.identity:
        labels, defaults = {"All": "National rate, %"}, {"All": 5.0}
    national = {
        sex: controls.number(private, f"national.{sex}", label, Range(0.001, 99, 0.1), default=defaults[sex]) / 100
        for sex, label in labels.items()
    }

    def model(_: work.Progress) -> areas.PrevalenceModel:
        return areas.from_relative_risks(table(), national=national.get("All", national))

    identity = (kind, sheet and sheet.identity, *national.items())
    if kind == "chd":
        return Rates(identity, published.credit, model, disease="coronary heart disease")
    missing = "" if sheet else "Upload your table of relative risks, under “3. Rates”."
    return Rates(identity, "The user's relative risks", model, sheets=[sheet] if sheet else [], missing=missing)


def _table(slot: str, what: str) -> tuple[Sheet | None, Callable[[], pd.DataFrame]]:
    sheet = Sheet.ask(f"areas.{slot}", what, "A row per sex, factor and level", datasets.chd_relative_risks().frame)
    if sheet is None:
        return None, pd.DataFrame
    columns = {name: sheet.column(name, role) for name, role in _TABLE_ROLES.items()}
    return sheet, lambda: pd.DataFrame({name: sheet.frame[column] for name, column in columns.items() if column})


def _typed_prior(private: Settings) -> pd.DataFrame | None:
    kinds = dict.fromkeys(("sex", "factor", "level"), "str") | dict.fromkeys(
        ("relative_risk", "lower", "upper"), "float"
    )

    def parse(text: str) -> pd.DataFrame:
        return pd.DataFrame(json.loads(text), columns=list(kinds)).astype(kinds)

    blocks.small_print(
        "A row per sex and level, with its relative risk and 95% limits. Leave out the reference level. A factor is "
        "age, ethnicity, region or deprivation."
    )
    table = controls.table(
        private,
        "typed_prior",
        default=parse("[]"),
        encode=lambda rows: rows.to_json(orient="values"),
        parse=parse,
        num_rows="dynamic",
        alt="Prior relative risks",
    ).dropna(how="all")
    return None if table.empty else table.drop(columns=["sex"] if table["sex"].isna().all() else [])


def _survey(private: Settings) -> Rates:
    sheet = Sheet.ask("areas.survey", "survey", "A survey with a row per person", _TEMPLATES["survey"])
    if sheet is None:
        return Rates(
            "survey",
            "",
            lambda _: areas.fit_survey(pd.DataFrame(), outcome="", age=""),
            missing="Upload your survey, under “3. Rates”.",
        )
    columns: dict[str, Any] = {name: sheet.column(name, role) for name, role in _SURVEY_ROLES.items()}
    controls.checked_text(sheet.settings, "edges", "Cut ages at", parse_edges, placeholder="35, 45, 55, 65, 75")
    columns["age_edges"] = sheet.settings.read("edges", None, parse_edges)
    factors = [name for name in ("age", "ethnicity", "region", "deprivation") if columns[name]]
    pairs = {f"{first} and {second}": (first, second) for first, second in combinations(factors, 2)}
    chosen = controls.choices(
        sheet.settings,
        "interactions",
        "Let these act together (interactions)",
        {name: name for name in pairs},
        default=[],
    )
    prior_kind = controls.choice(private, "prior", "Earlier evidence (prior)", _PRIORS, default="none")
    earlier, table = None, pd.DataFrame
    if prior_kind == "survey":
        earlier = Sheet.ask("areas.earlier", "earlier survey", "The earlier survey", _TEMPLATES["survey"])
    elif prior_kind == "table":
        earlier, table = _table("prior", "table of prior relative risks")
    typed = _typed_prior(private) if prior_kind == "typed" else None

    def prior() -> areas.PrevalenceModel | pd.DataFrame | None:
        if earlier is None:
            return typed
        return table() if prior_kind == "table" else areas.fit_survey(earlier.frame, **columns)

    return Rates(
        identity=(
            sheet.identity,
            columns["age_edges"],
            *chosen,
            prior_kind,
            earlier and earlier.identity,
            None if typed is None else typed.to_json(),
        ),
        source=f"A model of the user's survey {sheet.upload.name}",
        model=lambda progress: areas.fit_survey(
            sheet.frame, **columns, interactions=[pairs[name] for name in chosen], prior=prior(), progress=progress
        ),
        compare=lambda progress: areas.compare_interactions(sheet.frame, **columns, prior=prior(), progress=progress),
        sheets=[each for each in (sheet, earlier) if each],
        missing="Upload the earlier evidence, or choose none."
        if prior_kind in ("survey", "table") and earlier is None
        else "",
    )
