"""One person's risk, month by month, from the published model."""

import math
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from .._checks import InputError, number, one_of, proportion
from .._columns import Floats, Integers
from .._estimate import ratio_limits
from . import _scope
from ._history import History, nearest_month, read_history
from ._model import AGE_ORIGIN, COEFFICIENTS, FAMILY_HISTORIES, FOLLOW_UP_YEARS, SEXES, SITES, YOUNGEST_AGE


@dataclass(frozen=True)
class Schedule:
    """Months from now until each test is due.

    `fobt_month` is None if risk does not reach its threshold before the colonoscopy. `colonoscopy_by_risk` is false
    where the longest wait came first. `overdue` is true if, counted from the latest colonoscopy and not from now,
    its threshold or the longest wait has already passed.
    """

    fobt_month: int | None
    colonoscopy_month: int
    colonoscopy_by_risk: bool
    overdue: bool


@dataclass(frozen=True, eq=False)
class Prediction:
    """The result of `predict`. The published model gives no interval for a risk.

    `risk` counts what arises from now to the horizon, as the paper's predictions do. `risk_so_far` counts what may
    have arisen since the latest colonoscopy, `months_since_colonoscopy` ago, and `risk_since_colonoscopy` counts both.
    `curve` has a row per month from 0 to the horizon, with month, age, hazard (per year) and risk. `drivers` has a
    row per term in force now, with hazard_ratio, lower, upper (95%) and months_left; they multiply the hazard of a
    man of 40 in Adelaide with no family history and normal tests.
    """

    risk: float
    risk_so_far: float
    risk_since_colonoscopy: float
    months_since_colonoscopy: int
    curve: pd.DataFrame
    drivers: pd.DataFrame
    cautions: tuple[str, ...]
    _risk_by_month: Floats = field(repr=False)

    def months_to(self, risk: float) -> int | None:
        """The first month by whose end the risk is at least `risk`, or None if that takes over 20 years."""
        reached = np.flatnonzero(self._risk_by_month >= proportion("risk", risk))
        return int(reached[0]) if len(reached) else None

    def schedule(self, *, fobt_risk: float = 0.05, colonoscopy_risk: float = 0.10, longest_wait: float = 5) -> Schedule:
        """A FOBT at one risk, and a colonoscopy at another or `longest_wait` years from now, whichever is sooner."""
        latest = _months_ahead("longest_wait", longest_wait)
        fobt = self.months_to(proportion("fobt_risk", fobt_risk))
        by_risk = self.months_to(proportion("colonoscopy_risk", colonoscopy_risk))
        colonoscopy = latest if by_risk is None else min(by_risk, latest)
        overdue = self.risk_so_far >= colonoscopy_risk or self.months_since_colonoscopy >= latest
        fobt = fobt if fobt is not None and fobt < colonoscopy else None
        return Schedule(fobt, colonoscopy, colonoscopy == by_risk, overdue)


def predict(tests: pd.DataFrame, *, age: float, sex: str, site: str, family_history: str, years: float) -> Prediction:
    """The chance of a new advanced adenoma or cancer within `years`: 1 − exp(−∫ hazard), from `age` onwards.

    `tests` has a row per test, with columns age, test and result (see `RESULTS`). Ages and `years` are rounded to
    the nearest month, and each month contributes the hazard at its start. No further tests and no symptoms are
    assumed. Stat Med 2015;34:2662-75, equation 8.
    """
    age, horizon = number("age", age), _months_ahead("years", years)
    _scope.check_age(age)
    family_history = one_of("family_history", family_history, FAMILY_HISTORIES)
    traits = [one_of("sex", sex, SEXES), one_of("site", site, SITES), family_history]
    fixed_terms = [trait for trait in traits if trait in COEFFICIENTS]
    now, history = nearest_month(age), read_history(tests, age=age)
    _scope.check_history(history, now=now)

    ahead = np.arange(nearest_month(FOLLOW_UP_YEARS) + 1)
    hazard = _hazard(now + ahead, history, fixed_terms)
    accrued = np.concatenate([[0], hazard[:-1].cumsum()]) / 12
    risks = -np.expm1(-accrued)
    latest = max(history.colonoscopies)
    already = _hazard(np.arange(latest, now), history, fixed_terms).sum() / 12
    curve = pd.DataFrame({"month": ahead, "age": (now + ahead) / 12, "hazard": hazard, "risk": risks})
    return Prediction(
        risk=float(risks[horizon]),
        risk_so_far=-math.expm1(-already),
        risk_since_colonoscopy=-math.expm1(-already - accrued[horizon]),
        months_since_colonoscopy=now - latest,
        curve=curve.iloc[: horizon + 1],
        drivers=_drivers(now, history, fixed_terms),
        cautions=_scope.cautions(history, family_history=family_history, end=now + horizon),
        _risk_by_month=risks,
    )


def _months_ahead(name: str, years: float) -> int:
    if not 0 <= number(name, years) <= FOLLOW_UP_YEARS:
        raise InputError(f"{name} must be from 0 to {FOLLOW_UP_YEARS}, the studies' follow-up, but is {years:g}.")
    return nearest_month(years)


def _hazard(months: Integers, history: History, fixed_terms: list[str]) -> Floats:
    log_hazard = COEFFICIENTS["age"].estimate * np.log(months / 12 - AGE_ORIGIN)
    log_hazard += sum(COEFFICIENTS[term].estimate for term in ["intercept", *fixed_terms])
    for term, active in history.active_terms(months).items():
        log_hazard += COEFFICIENTS[term].estimate * active
    return np.asarray(np.exp(log_hazard))


def _drivers(now: int, history: History, fixed_terms: list[str]) -> pd.DataFrame:
    ends = dict.fromkeys(["age", *fixed_terms], math.inf)
    ends |= {term: end for term, start, end in history.windows() if start <= now < end}
    age_distance = math.log((now / 12 - AGE_ORIGIN) / (YOUNGEST_AGE - AGE_ORIGIN))
    rows = {}
    for term, end in ends.items():
        log_ratio, se = (value * (age_distance if term == "age" else 1) for value in COEFFICIENTS[term])
        rows[term] = (math.exp(log_ratio), *ratio_limits(log_ratio, se, level=0.95), end - now)
    drivers = pd.DataFrame.from_dict(rows, orient="index", columns=["hazard_ratio", "lower", "upper", "months_left"])
    return drivers.rename_axis("term").sort_values("hazard_ratio", ascending=False, kind="stable")
