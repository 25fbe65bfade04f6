"""Attributable fractions from summary figures: shares exposed and relative risks."""

from ._burden import Burden, Group, GroupFactor, Move, Target, burden
from ._cases import CaseSplit, cases_avoided, split_cases
from ._formulas import (
    combined,
    impact_fraction,
    levin,
    levin_interval,
    miettinen,
    prevented_fraction,
    risk_ratio_from_odds,
)

__all__ = [
    "Burden",
    "CaseSplit",
    "Group",
    "GroupFactor",
    "Move",
    "Target",
    "burden",
    "cases_avoided",
    "combined",
    "impact_fraction",
    "levin",
    "levin_interval",
    "miettinen",
    "prevented_fraction",
    "risk_ratio_from_odds",
    "split_cases",
]
