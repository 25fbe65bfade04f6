"""The area prevalence page."""
