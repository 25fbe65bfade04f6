"""Adjusted population attributable risk from individual rows or counts."""

from ._compare import ComparedModel, Comparison, compare_models
from ._estimator import AttributableRisk, estimate
from ._lack_of_fit import LackOfFit
from ._two_by_two import two_by_two

__all__ = ["AttributableRisk", "ComparedModel", "Comparison", "LackOfFit", "compare_models", "estimate", "two_by_two"]
