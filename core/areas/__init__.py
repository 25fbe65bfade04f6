"""Small areas: prevalence from a survey, spatial smoothing, and need against provision."""

from ._compare import against_national, correlation
from ._draws import AreaDraws
from ._prevalence import (
    STANDARDS,
    Country,
    PrevalenceModel,
    Projection,
    RegisterComparison,
    add_deaths,
    compare_interactions,
    fit_survey,
    from_relative_risks,
    project,
    simulate_country,
)
from ._spatial import (
    NeedAndProvision,
    Smoothed,
    SpatialFit,
    count_ratios,
    expected_counts,
    fit_spatial,
    funnel_limits,
    log_ratios,
    need_and_provision,
    smooth_counts,
)

__all__ = [
    "STANDARDS",
    "AreaDraws",
    "Country",
    "NeedAndProvision",
    "PrevalenceModel",
    "Projection",
    "RegisterComparison",
    "Smoothed",
    "SpatialFit",
    "add_deaths",
    "against_national",
    "compare_interactions",
    "correlation",
    "count_ratios",
    "expected_counts",
    "fit_spatial",
    "fit_survey",
    "from_relative_risks",
    "funnel_limits",
    "log_ratios",
    "need_and_provision",
    "project",
    "simulate_country",
    "smooth_counts",
]
