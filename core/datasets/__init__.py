"""Bundled examples, each with its credit. NOTICE.md gives their origins and licences."""

from ._bundled import (
    BoundarySet,
    Dataset,
    chd_by_health_authority,
    chd_in_england,
    colonoscopy_patients,
    health_authority_boundaries,
    nhanes2_survey,
    nhanes2_young_women,
    oesophageal_cancer,
    rosen_smoking,
    wcgs,
)

__all__ = [
    "BoundarySet",
    "Dataset",
    "chd_by_health_authority",
    "chd_in_england",
    "colonoscopy_patients",
    "health_authority_boundaries",
    "nhanes2_survey",
    "nhanes2_young_women",
    "oesophageal_cancer",
    "rosen_smoking",
    "wcgs",
]
