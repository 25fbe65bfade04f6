"""The three tables: their columns, as typed and as guessed in a file, and what `core` is given for each."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field

import pandas as pd

from ...uploads.sheet import Role

LABELS = ("factor", "level", "cause", "codes", "area", "sex", "age")
# What to divide a share by, and how the user sees that.
SHARE_UNITS = {"100": "Per cent, such as 23", "1": "Proportions, such as 0.23"}

_FACTOR = Role("Risk factor", r"^(risk.?)?factor$", optional=True)
_LEVEL = Role("Level", r"^level$|status$|category|^exposure$", optional=True)
_CAUSE = Role("Cause", r"^cause$|^disease$|cause(?!.*code)|condition", optional=True)
_AREA = Role("Area", r"(area|county|district).?code|^code$|fips|^area|county|district|country|region", optional=True)
_SEX = Role("Sex", r"^(sex|gender)$|(?<![a-z])(sex|gender)(?![a-z])", optional=True)
_AGE = Role("Age", r"^age(?!.*(rate|adjusted|standard))|(?<![a-z])age.?(group|band)|(?<![a-z])age$", optional=True)
_CODES = Role("ICD-10 codes", r"icd|cause.*code", optional=True)
_LOWER = Role("Lower 95% limit", r"lower|^lcl|^lci", optional=True)
_UPPER = Role("Upper 95% limit", r"upper|^ucl|^uci", optional=True)


@dataclass(frozen=True, eq=False)
class Layout:
    """`roles` are keyed by core's names. `value` is the one that a file may spread over a column per level."""

    name: str
    title: str
    roles: Mapping[str, Role]
    value: str


@dataclass(frozen=True, eq=False, kw_only=True)
class Given:
    """One table in core's terms. `headings` has the user's name for each column; `draws` are of modelled shares."""

    frame: pd.DataFrame
    identity: Hashable
    credit: str
    headings: Mapping[str, str] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    cautions: tuple[str, ...] = ()
    simulated: bool = False
    draws: pd.DataFrame | None = None


SHARES = Layout(
    "shares",
    "Exposure shares",
    {
        "factor": _FACTOR,
        "level": _LEVEL,
        "area": _AREA,
        "sex": _SEX,
        "age": _AGE,
        "share": Role("Share, %", r"share|prevalence|per.?cent|proportion|^value$|current|former|smok"),
        "lower": _LOWER,
        "upper": _UPPER,
        "cause": Role("Cause, for shares of cases", _CAUSE.pattern, optional=True),
    },
    "share",
)
RISKS = Layout(
    "risks",
    "Relative risks",
    {
        "factor": _FACTOR,
        "level": _LEVEL,
        "cause": _CAUSE,
        "sex": _SEX,
        "age": _AGE,
        "relative_risk": Role("Relative risk", r"^(rr|or|hr)(\b|_)|relative.?risk|ratio|current|former"),
        "lower": _LOWER,
        "upper": _UPPER,
        "baseline_risk": Role("Risk if unexposed, 0 to 1", r"baseline|unexposed", optional=True),
        "codes": _CODES,
    },
    "relative_risk",
)
OUTCOMES = Layout(
    "outcomes",
    "Deaths or cases",
    {
        "cause": _CAUSE,
        "area": _AREA,
        "sex": _SEX,
        "age": _AGE,
        "count": Role(
            "Number", r"^(number|deaths|cases|count|observed)$|^(?!.*(rate|per.?1|%)).*(deaths|cases|admissions)"
        ),
        "population": Role("Population", r"^population$|denominator|^pop", optional=True),
        "life_expectancy": Role("Years of life left", r"life|expectancy", optional=True),
        "codes": _CODES,
    },
    "count",
)
LAYOUTS = (SHARES, RISKS, OUTCOMES)
