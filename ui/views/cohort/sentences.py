"""The page's words."""

from collections.abc import Sequence

import pandas as pd

from core import Estimate

from ... import words
from ...blocks import Answer
from ...data import roles
from .horizon import Horizon
from .study import Study

UNLIKELY = 0.05

FILE_ADVICE = (
    "A row per person: when follow-up ended, what happened then, the exposure, and anything to allow for.",
    "Times can be days, weeks, months or years, or you can give start and end dates.",
    "You say what each status code means. Events kept in columns of their own can be combined, or made to compete.",
    "For repeated events or changing exposures, give a row per spell with its start, its end and the person.",
)
METHOD = (
    (
        "The share of events",
        "A Cox model gives each person's risk by a given time, as they are and as if unexposed. The share is 1 minus "
        "the average risk without the exposure over the average risk with it. It changes with time, so always quote "
        "the time with it.",
    ),
    (
        "Competing events",
        "Each cause has a model of its own, and risk comes from all of them together. Removing the exposure removes "
        "its effect on every cause.",
    ),
    (
        "The interval",
        "It allows for chance in the hazard ratios, in the baseline rates and in who was sampled. The band holds at "
        "each time separately. It does not cover bias.",
    ),
    (
        "What it assumes",
        "The exposure causes the events, nothing else that matters is left out, hazard ratios hold steady over time, "
        "and those who left the study were like those who stayed.",
    ),
)


def share(study: Study, horizon: Horizon) -> Estimate:
    return study.fraction(horizon.times).at(horizon.time)


def by(study: Study, horizon: Horizon) -> str:
    """When the events happened."""
    clock, start = study.question.clock, study.fraction(horizon.times).start
    return f"from {clock.at(start)} to {clock.at(horizon.time)}" if start > 0 else f"by {clock.at(horizon.time)}"


def answer(study: Study, horizon: Horizon, cautions: Sequence[str]) -> Answer:
    result, estimate = study.fraction(horizon.times), share(study, horizon)
    row, figure = result.table.set_index("time").loc[horizon.time], words.percent(estimate.value)
    among, when = study.columns.source.among, by(study, horizon)
    if estimate.value >= 0:
        claim = f"{figure} of {study.events} {when} are attributable to {study.exposed}"
    else:
        claim = f"the fraction of {study.events} {when} attributable to {study.exposed} is {figure}"
    detail = (
        f"The risk by then is {words.percent(row['risk'])}, and would be {words.percent(row['risk_without'])} with "
        f"nobody exposed. {_ratios(study)}{result.events:,} events in all among {result.people:,} people."
    )
    unsure = ["The interval includes 0%, so these data are consistent with no effect."] * (
        estimate.lower < 0 < estimate.upper
    )
    negative = ["The fraction is negative: removing this exposure would add events."] * (estimate.upper < 0)
    every = (*cautions, *about_the_model(study), *result.cautions, *unsure, *negative)
    sentence = f"{among}, {claim}{study.allowing} ({words.interval(estimate)})."
    return Answer(sentence, figure, detail, tuple(dict.fromkeys(every)))


def about_the_model(study: Study) -> list[str]:
    fit, question = study.fit(), study.question
    tests = study.proportionality()["p"]
    drifting = [str(name) for name, p in tests.drop("GLOBAL").items() if p < UNLIKELY]
    # With many terms one small p-value is to be expected, so the overall test must agree unless it is the exposure's.
    is_sure = tests["GLOBAL"] < UNLIKELY or tests.iloc[0] < UNLIKELY
    drift = (
        f"The hazard ratio of {words.joined(drifting) or 'some factor'} seems to change over time, though the model "
        "takes it as steady (hazards are not proportional). See “Checks”."
    )
    return [
        *study.columns.source.cautions,
        *[note for note in fit.notes if "left out" in note],
        *roles.suspect_codes(study.columns, question.terms),
        *fit.cautions,
        *[drift] * bool(is_sure),
    ]


def ratio_limits(row: pd.Series) -> str:
    # An effect per unit can be too near 1 for two decimals.
    places = 3 if max(abs(row["lower"] - 1), abs(row["upper"] - 1)) < 0.1 else 0
    value, lower, upper = (
        words.fixed(row[name], places) if places else words.ratio(row[name])
        for name in ("hazard_ratio", "lower", "upper")
    )
    return f"{value} ({lower} to {upper})"


def term(study: Study, row: pd.Series) -> str:
    """A coefficient in the reader's words."""
    column = row["column"]
    if pd.isna(row["level"]):
        return f"{column}, per {'doubling' if column in study.question.model.logs else 'unit'}"
    if study.columns[column].is_yes_or_no and row["level"]:
        return str(column)
    return f"{column}: {words.level(row['level'])} against {words.level(row['reference'])}"


def exposure_rows(study: Study) -> pd.DataFrame:
    coefficients = study.fit().coefficients
    return coefficients[coefficients["column"] == study.question.exposure]


def _ratios(study: Study) -> str:
    rows = exposure_rows(study)
    return f"Hazard ratio {ratio_limits(rows.iloc[0])}. " if len(rows) == 1 and pd.notna(rows["level"].iloc[0]) else ""
