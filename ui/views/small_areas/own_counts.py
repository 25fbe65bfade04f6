"""A user's tables of a figure or of counts by area."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import pandas as pd

from core import InputError, areas, prepare

from ... import blocks, controls, work
from ...maps.atlas import Atlas, Geography, Layer, count_layers
from ...maps.boundaries import cropped
from ...settings import Settings
from ...uploads.sheet import CODE, SEX, Role, Sheet
from .prevalence import EVERYONE

_BASES = {
    "expected": "Expected counts",
    "population": "Populations (we work out the expected)",
    "ratio": "None: it has ratios with limits",
}
_CODES = ["E06000001", "E06000002", "E06000003"]
_VALUE_TEMPLATE = pd.DataFrame({"code": _CODES, "value": [10, 20, 30]})
_COUNT_TEMPLATE = pd.DataFrame({"code": _CODES, "observed": [10, 20, 30], "expected": [20.0, 20.0, 20.0]})


@dataclass(frozen=True)
class Counts:
    """By sex: (observed, expected), or if `are_ratios`, a ratio's (log, standard error)."""

    by_sex: dict[str, tuple[pd.Series, pd.Series]]
    are_ratios: bool = False


def column_atlas(where: Callable[[], Geography]) -> Callable[[], Atlas]:
    sheet = Sheet.ask("areas.values", "table", "A table with a row per area", _VALUE_TEMPLATE)
    if sheet is None:
        return partial(blocks.wait, "Upload a table with a code and a figure for each area.")
    code = sheet.column("code", CODE)
    value = sheet.column("value", Role("Figure to map", r"^value$|rate|ratio|prevalence|smr|percent"))
    lower = sheet.column("lower", Role("Its lower 95% limit", r"lower.*95|^lower$", optional=True))
    upper = sheet.column("upper", Role("Its upper 95% limit", r"upper.*95|^upper$", optional=True))
    count = sheet.column(
        "count", Role("Cases behind it, for hiding small numbers", r"^(count|cases|deaths|observed)$", optional=True)
    )
    sheet.filter()

    def build() -> Atlas:
        whole = where()
        rows = sheet.once_each(sheet.on_map(code, whole))
        columns = {"value": value} | ({"lower": lower, "upper": upper} if lower and upper else {})
        table = pd.DataFrame({name: sheet.amounts(rows, column) for name, column in columns.items()})
        if table["value"].isna().all():
            raise InputError(f"Column '{value}' has no figure for any area. Choose another.")
        return Atlas(
            geography=cropped(whole, rows.index),
            layers=(Layer("As given", table),),
            measure=str(value),
            definition=f"{value}{sheet.narrowed_to}",
            source=f"The user's file {sheet.upload.name}",
            cases=sheet.amounts(rows, count) if count else None,
            notes=(*whole.boundaries.notes, *sheet.notes),
            cautions=tuple(sheet.cautions),
        )

    return build


def prior_scale() -> float:
    """The model's prior holds back smoothing where areas are few or alike, so the user may loosen it."""
    options = {"1": "As in the published model", "0.1": "More (for a few dozen areas)", "0.01": "Much more"}
    label = "How much smoothing to allow (prior scale)"
    return float(controls.choice(Settings("areas.own"), "scale", label, options, default="1"))


def smoothed_atlas(where: Callable[[], Geography]) -> Callable[[], Atlas]:
    sheet, read = counts_sheet("counts", "table", "Counts by area")
    if sheet is None:
        return partial(blocks.wait, "Upload a table of counts by area, with their populations or expected counts.")
    scale = prior_scale()

    def build() -> Atlas:
        whole = where()
        observed, expected = read(whole).by_sex[EVERYONE]
        counts, place = pd.DataFrame({"observed": observed, "expected": expected}), cropped(whole, observed.index)
        smoothed = work.on_request(
            "areas.smoothed",
            (place.identity, sheet.identity, scale),
            lambda progress: areas.smooth_counts(
                place.boundaries.neighbours(),
                observed,
                expected,
                areas=place.boundaries.codes,
                scale=scale,
                progress=progress,
            ),
            button="Smooth the counts",
        )
        return Atlas(
            geography=place,
            layers=count_layers(counts, smoothed),
            measure="ratio",
            definition=f"Cases per 100 expected{sheet.narrowed_to}",
            source=f"The user's file {sheet.upload.name}",
            counts=counts,
            notes=(*whole.boundaries.notes, *sheet.notes, *(smoothed.fit.notes if smoothed else ())),
            cautions=tuple(sheet.cautions),
        )

    return build


def counts_sheet(
    slot: str, what: str, label: str, *, by_sex: bool = False, ratios: bool = False
) -> tuple[Sheet | None, Callable[[Geography], Counts]]:
    sheet = Sheet.ask(f"areas.{slot}", what, label, _COUNT_TEMPLATE)
    if sheet is None:
        return None, lambda _: Counts({})
    code, sex = sheet.column("code", CODE), sheet.column("sex", SEX) if by_sex else None
    names = " ".join(sheet.frame.columns).casefold()
    bases = {basis: text for basis, text in _BASES.items() if ratios or basis != "ratio"}
    guess = "expected" if "expected" in names else "ratio" if ratios and "lower" in names else "population"
    basis = sheet.pick("basis", "To compare with, it has", bases, guess)
    if basis == "ratio":
        roles = {
            "ratio": Role("Ratio (100 is as expected)", r"^value$|smr|ratio"),
            "lower": Role("Lower 95% limit", "lower"),
            "upper": Role("Upper 95% limit", "upper"),
        }
    else:
        other = (
            Role("Expected", "expected")
            if basis == "expected"
            else Role("Population", r"^population$|denominator|births|pop")
        )
        roles = {"observed": Role("Counted", r"observed|^cases$|deaths|procedures|count$"), basis: other}
    columns = {name: sheet.column(name, role) for name, role in roles.items()}
    strata = (
        sheet.columns("strata", "Standardise for", r"^(age|sex|gender|race|ethnic)") if basis == "population" else []
    )
    sheet.filter()

    def pair(rows: pd.DataFrame) -> tuple[pd.Series, pd.Series]:
        if basis == "ratio":
            return areas.log_ratios(
                *(sheet.amounts(sheet.once_each(rows), column) / 100 for column in columns.values())
            )
        amounts = pd.DataFrame({name: sheet.amounts(rows, column) for name, column in columns.items()})
        if basis == "expected":
            sheet.once_each(rows)
            return amounts["observed"], amounts["expected"]
        table = pd.concat([amounts, rows[strata].add_prefix("by ")], axis="columns").reset_index(names="area")
        found = areas.expected_counts(
            table, area="area", cases="observed", population="population", strata=[f"by {name}" for name in strata]
        )
        return found["observed"], found["expected"]

    def read(where: Geography) -> Counts:
        rows = sheet.on_map(code, where)
        groups = rows.groupby(sex, observed=True) if sex else [(EVERYONE, rows)]
        return Counts({prepare.sex_label(name): pair(part) for name, part in groups}, basis == "ratio")

    return sheet, read
