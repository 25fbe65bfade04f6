"""Attributable fractions from summary figures: shares exposed and relative risks."""

from ._cases import CaseSplit, cases_avoided, split_cases
from ._formulas import impact_fraction, levin, levin_interval, miettinen, prevented_fraction

__all__ = [
    "CaseSplit",
    "cases_avoided",
    "impact_fraction",
    "levin",
    "levin_interval",
    "miettinen",
    "prevented_fraction",
    "split_cases",
]
