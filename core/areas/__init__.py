"""Comparisons between areas."""

from ._compare import against_national, correlation

__all__ = ["against_national", "correlation"]
