"""Bundled examples, each with its credit. NOTICE.md gives their origins and licences."""

from ._bundled import (
    BoundarySet,
    Dataset,
    cgd,
    chd_by_health_authority,
    chd_in_england,
    chd_relative_risks,
    colonoscopy_patients,
    health_authority_boundaries,
    nhanes2_survey,
    nhanes2_young_women,
    oesophageal_cancer,
    rosen_smoking,
    wcgs,
)
from ._maps import english_districts, north_carolina_boundaries, north_carolina_sids, us_counties, us_states

__all__ = [
    "BoundarySet",
    "Dataset",
    "cgd",
    "chd_by_health_authority",
    "chd_in_england",
    "chd_relative_risks",
    "colonoscopy_patients",
    "english_districts",
    "health_authority_boundaries",
    "nhanes2_survey",
    "nhanes2_young_women",
    "north_carolina_boundaries",
    "north_carolina_sids",
    "oesophageal_cancer",
    "rosen_smoking",
    "us_counties",
    "us_states",
    "wcgs",
]
