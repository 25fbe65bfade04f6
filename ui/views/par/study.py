"""The two studies: their data, the question put to each, and the words for both."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from functools import cached_property, lru_cache

import pandas as pd

from core import datasets, par

from ... import words

WCGS_FACTORS = {
    "smoker": "smoking",
    "high_bp": "high blood pressure",
    "high_cholesterol": "high cholesterol",
    "type_a": "type A behaviour",
}
WCGS_TYPICAL_AGE = 45
WCGS_COVARIATES = {"age": "age", **WCGS_FACTORS}


@dataclass(frozen=True, eq=False, kw_only=True)
class Study:
    """The columns of `frame` carry the reader's words, so that core's messages do too.

    `exposed` and `illness` are phrases for sentences; `groups` names the exposed and the unexposed in a table.
    """

    frame: pd.DataFrame
    exposure: str
    reference: Hashable
    covariates: tuple[str, ...]
    covariate_references: Mapping[str, Hashable]
    count: str | None = None
    scores: Mapping[Hashable, float] | None = None
    exposed: str
    groups: tuple[str, str]
    illness: str
    people: str
    population: str
    source: str
    definition: str = ""

    @cached_property
    def comparison(self) -> par.Comparison:
        return par.compare_models(
            self.frame,
            outcome=self.illness,
            exposure=self.exposure,
            reference=self.reference,
            covariates=self.covariates,
            count=self.count,
            scores=self.scores,
            covariate_references=self.covariate_references,
        )

    @property
    def overall_factors(self) -> str:
        return words.joined([self.exposure, *self.covariate_references])

    def model_name(self, model: par.ComparedModel) -> str:
        covariates = self.covariates[0] if len(self.covariates) == 1 else "other factors"
        adjustment = f"interacting with {covariates}" if model.interaction else f"allowing for {covariates}"
        form = f" as {'a trend' if model.trend else 'groups'}" if self.scores else ""
        return f"{words.capitalised(self.exposure)}{form}, {adjustment if model.adjusted else 'alone'}"


# Each study is kept with its fitted models, so that a change of view never refits them.
@lru_cache(maxsize=32)
def nhanes(counts: tuple[int, ...]) -> Study:
    """`counts` are in the order of the published table's rows."""
    published = datasets.nhanes2_young_women()
    edited = list(counts) != published.frame["women"].tolist()
    frame = published.frame.assign(women=counts).rename(columns={"bmi": "BMI", "high_dbp": "high blood pressure"})
    return Study(
        frame=frame,
        exposure="BMI",
        reference="<23",
        covariates=("race",),
        covariate_references={"race": "White"},
        count="women",
        scores={level: score for score, level in enumerate(frame["BMI"].cat.categories)},
        exposed="a BMI of 23 or more",
        groups=("BMI 23 or more", "BMI under 23"),
        illness="high blood pressure",
        definition="High blood pressure is diastolic over 82.6 mmHg.",
        people="women",
        population="women in your edited table" if edited else "US women aged 18 to 24 in 1976–80",
        source="Counts entered by the user of Burden Explorer" if edited else published.credit,
    )


@lru_cache(maxsize=32)
def wcgs(exposure: str, covariates: tuple[str, ...]) -> Study:
    published = datasets.wcgs()
    frame = published.frame
    for factor in WCGS_FACTORS:
        frame[factor] = frame[factor].map({0: "no", 1: "yes"})
    # This changes no fraction, but an interaction's odds ratios then hold at a real age and not at birth.
    frame["age"] -= WCGS_TYPICAL_AGE
    name = WCGS_FACTORS[exposure]
    return Study(
        frame=frame.rename(columns={**WCGS_COVARIATES, "chd": "coronary heart disease"}),
        exposure=name,
        reference="no",
        covariates=tuple(WCGS_COVARIATES[column] for column in covariates),
        covariate_references={WCGS_FACTORS[column]: "no" for column in covariates if column in WCGS_FACTORS},
        exposed=name,
        groups=(words.capitalised(name), f"No {name}"),
        illness="coronary heart disease",
        people="men",
        population="Californian men aged 39 to 59, followed from 1960",
        source=published.credit,
    )
