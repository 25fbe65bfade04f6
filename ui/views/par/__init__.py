"""The attributable risk page."""
