"""From a table as read to a table fit for a model: missing codes, bands, filters, and guesses at columns' roles."""

from .._labels import sex_label
from ._guess import Roles, guess_ill, guess_reference, guess_roles, looks_coded, suspect_codes, suspect_totals
from ._levels import has_order, levels
from ._recode import (
    as_groups,
    as_outcome,
    bands,
    between,
    check_numbers,
    from_two_counts,
    mark_missing,
    merge_levels,
    stray_text,
)

__all__ = [
    "Roles",
    "as_groups",
    "as_outcome",
    "bands",
    "between",
    "check_numbers",
    "from_two_counts",
    "guess_ill",
    "guess_reference",
    "guess_roles",
    "has_order",
    "levels",
    "looks_coded",
    "mark_missing",
    "merge_levels",
    "sex_label",
    "stray_text",
    "suspect_codes",
    "suspect_totals",
]
