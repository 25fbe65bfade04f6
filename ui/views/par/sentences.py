"""The page's answer in words."""

from ... import words
from ...blocks import Answer
from .analysis import Analysis

POOR_FIT_BELOW = 0.05

METHOD = (
    (
        "The fraction",
        "A logistic model gives each person's risk. Everyone is then moved to the reference level of the risk factor, "
        "with all else as it was, and the fraction is the share of expected cases that disappears. The overall "
        "fraction moves the other factors to their reference levels too; age is never moved.",
    ),
    (
        "The interval",
        "Prospective errors take the numbers in each exposure group as fixed. Cross-sectional errors (Basu and Landis, "
        "1995) add the uncertainty in those numbers. Robust errors do the same without assuming that the model is "
        "right. Intervals are formed on ln(1 − fraction), so they stay under 100%.",
    ),
    (
        "Against the paper",
        "Every fraction agrees with Basu and Landis. Four of their printed standard errors (0.0678, 0.0601, 0.0559 and "
        "0.0605) do not follow from their own formula, which gives 0.0665, 0.0604, 0.0600 and 0.0617. This page "
        "follows the formula. Like the paper, it leaves out the survey's weights.",
    ),
    (
        "What it assumes",
        "That the risk factor is a cause, and that the model holds whatever else explains the link. Race is not a "
        "cause that can be removed, so an overall fraction that moves it describes a gap and promises no gain.",
    ),
)


def answer(analysis: Analysis) -> Answer:
    study, result, fraction = analysis.study, analysis.result, analysis.fraction
    share = words.percent(fraction.value)
    allowing = f", allowing for {words.joined(study.covariates)}" if analysis.model.adjusted else ""
    sentence = (
        f"In these {study.people}, {share} of {study.illness} is attributable to {study.exposed}{allowing} "
        f"({words.interval(fraction)})."
    )
    detail = f"{result.cases:,} cases among {analysis.sample_words}."
    if analysis.model.trend or analysis.model.interaction:
        detail += f" Model: {study.model_name(analysis.model)}."
    if overall := result.overall_by_method.get(analysis.method):
        detail += (
            f" Overall, for {study.overall_factors} together: {words.percent(overall.value)} "
            f"({words.percent_limits(overall)})."
        )
    return Answer(sentence, share, detail, _cautions(analysis))


def _cautions(analysis: Analysis) -> tuple[str, ...]:
    fraction, fit = analysis.fraction, analysis.result.lack_of_fit
    cautions = [*analysis.study.comparison.notes, *analysis.result.notes]
    if fraction.value < 0:
        cautions.append("The fraction is negative: the exposed are less often ill, so removing it would add cases.")
    if fraction.lower < 0 < fraction.upper:
        cautions.append("The interval includes 0%, so these data are consistent with no effect.")
    if fit.p_value is not None and fit.p_value < POOR_FIT_BELOW:
        cautions.append(
            f"This model fits the data poorly (lack-of-fit p-value {words.p_value(fit.p_value)}). Prefer one that fits."
        )
    return tuple(cautions)
