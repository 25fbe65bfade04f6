"""Interval plots of the fraction under each model, and of the chosen model's odds ratios."""

from collections.abc import Hashable, Sequence

import pandas as pd

from ... import palette, words
from ...charts import axes, intervals
from ...charts.description import Chart
from .analysis import Analysis, Entry
from .study import WCGS_TYPICAL_AGE, Study

_LOWEST_FRACTION_DRAWN = -1.0
_ODDS_RATIOS_DRAWN = (0.001, 1000.0)


def models(analysis: Analysis) -> Chart:
    study, entries = analysis.study, list(analysis.entries())
    rows: list[intervals.Row | intervals.Heading] = [_row(entry, analysis.method) for entry in entries]
    if any(entry.overall for entry in entries):
        first_overall = [entry.overall for entry in entries].index(True)
        rows.insert(first_overall, intervals.Heading(f"Overall: {study.overall_factors} together"))

    fitted = [(entry, entry.by_method[analysis.method]) for entry in entries if entry.by_method]
    own = [words.percent(value, 0) for value in sorted(each.value for entry, each in fitted if not entry.overall)]
    extent = f"about {own[0]}" if own[0] == own[-1] else f"{own[0]} to {own[-1]}"
    lowest = max(min(0, *(each.lower for _, each in fitted)), _LOWEST_FRACTION_DRAWN)
    scale = axes.linear(lowest, max(0, *(each.upper for _, each in fitted)), as_percent=True)
    return Chart(
        name="fraction-by-model",
        title=f"The models' best estimates put {extent} of {study.illness} down to {study.exposed}",
        subtitle=f"Attributable fraction with 95% confidence interval ({analysis.method}), {analysis.sample_words}.",
        source=study.source,
        note=f"The diamond is the chosen model.{_overall_note(study)} {study.definition}".strip(),
        alt=" ".join(
            f"{row.label}: {row.figures}." if isinstance(row, intervals.Row) else f"{row.text}." for row in rows
        ),
        body=intervals.plot(rows, scale, no_effect=0),
        data=pd.DataFrame(
            [
                (
                    entry.name,
                    study.overall_factors if entry.overall else study.exposure,
                    each.method,
                    *(100 * share for share in (each.value, each.lower, each.upper)),
                )
                for entry, each in fitted
            ],
            columns=["Model", "Fraction for", "Interval", "Fraction (%)", "Lower 95% limit (%)", "Upper 95% limit (%)"],
        ),
    )


def odds_ratios(analysis: Analysis) -> Chart:
    study, table = analysis.study, analysis.result.odds_ratios
    rows = [
        intervals.Row(
            _term_name(study, term.parts),
            f"{words.ratio(term.odds_ratio)} ({words.ratio(term.lower)} to {words.ratio(term.upper)})",
            (term.lower, term.odds_ratio, term.upper),
        )
        for term in table.itertuples()
    ]
    own = [
        (ratio, row.label)
        for row, ratio, parts in zip(rows, table["odds_ratio"], table["parts"], strict=True)
        if [column for column, _ in parts] == [study.exposure]
    ]
    ratio, label = max(own)
    title = f"{label}: {words.ratio(ratio)} times the odds of {study.illness}"
    note = "Intervals come from the model. An odds ratio overstates a relative risk when the illness is common."
    if analysis.model.interaction:
        title = f"Odds of {study.illness}, with the effect of {study.exposure} free to differ"
        age = f" and age {WCGS_TYPICAL_AGE}" if "age" in study.covariates else ""
        note += f" A plain term holds at the others' reference levels{age}; a term with × multiplies it."
    low, high = max(table["lower"].min(), _ODDS_RATIOS_DRAWN[0]), min(table["upper"].max(), _ODDS_RATIOS_DRAWN[1])
    return Chart(
        name="odds-ratios",
        title=title,
        subtitle=f"Odds ratios with 95% confidence intervals. {study.model_name(analysis.model)}; "
        f"{analysis.sample_words}.",
        source=study.source,
        note=note,
        alt=" ".join(f"{row.label}: {row.figures}." for row in rows),
        body=intervals.plot(
            rows, axes.logarithmic(min(low, 0.9), max(high, 1.1), "Odds ratio (log scale)"), no_effect=1
        ),
        data=pd.DataFrame(
            {
                "Term": [row.label for row in rows],
                "Odds ratio": table["odds_ratio"],
                "Lower 95% limit": table["lower"],
                "Upper 95% limit": table["upper"],
                "Log odds ratio": table["estimate"],
                "Standard error": table["se"],
            }
        ),
    )


def _row(entry: Entry, method: str) -> intervals.Row:
    if not entry.by_method:
        return intervals.Row(entry.name, "None: see Model fit")
    estimate = entry.by_method[method]
    return intervals.Row(
        entry.name,
        f"{words.percent(estimate.value)} ({words.percent_limits(estimate)})",
        (estimate.lower, estimate.value, estimate.upper),
        palette.VERMILLION if entry.chosen else palette.MUTED if entry.overall else palette.BLUE,
        "diamond" if entry.chosen else "square" if entry.overall else "circle",
        entry.chosen,
    )


def _overall_note(study: Study) -> str:
    if "race" in study.covariate_references:
        return " Overall gives everyone the risk of White women with BMI under 23: a gap, not what is preventable."
    return " Overall removes all the factors named." if study.covariate_references else ""


def _term_name(study: Study, parts: Sequence[tuple[str, Hashable]]) -> str:
    references = {study.exposure: study.reference, **study.covariate_references}

    def part_name(column: str, level: Hashable) -> str:
        if level is None:
            return f"{column}, per {'year' if column == 'age' else 'group'}"
        if level == "yes":
            return column
        against = f" against {references[column]}" if len(parts) == 1 else ""
        return f"{column} {level}{against}" if column == study.exposure else f"{level}{against}"

    return words.capitalised(" × ".join(part_name(*part) for part in parts))
