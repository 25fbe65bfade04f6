"""The attributable fraction page."""
