"""Loaders for the files in data/. Each call returns a fresh copy, which the caller may change."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

DATA = Path(__file__).parent / "data"
ONS_CREDIT = (
    "Office for National Statistics licensed under the Open Government Licence v3.0. "
    "Contains OS data © Crown copyright and database right"
)
_CONGDON = "Congdon, Estimating CHD prevalence by small area, Tables 3 and 4"


@dataclass(frozen=True, eq=False)
class Dataset:
    """A table and the `credit` that goes on any chart made from it."""

    frame: pd.DataFrame
    credit: str


@dataclass(frozen=True, eq=False)
class BoundarySet:
    """A GeoJSON feature collection in degrees, whose features have a code and a name, and its `credit`."""

    geojson: dict[str, Any]
    credit: str


def rosen_smoking() -> Dataset:
    """The inputs of Rosen's Table 1: by disease and country, men's smoking prevalence and yearly risks of death."""
    return Dataset(
        _read("rosen_smoking.csv"), "Rosen (2013), Table 1, with British doctors' death rates from Doll et al. (2004)"
    )


def nhanes2_young_women() -> Dataset:
    """966 US women aged 18-24, counted by race, body mass index and high diastolic blood pressure."""
    frame = _read("nhanes2_young_women.csv")
    frame["bmi"] = pd.Categorical(frame["bmi"], ["<23", "23-25", "25-27", "27+"], ordered=True)
    return Dataset(frame, "NHANES II (1976-80), as tabulated by Basu and Landis (1995)")


def wcgs() -> Dataset:
    """3,154 men followed for coronary heart disease, a row each."""
    return Dataset(_read("wcgs.csv"), "Western Collaborative Group Study, via the R package epitools")


def cgd() -> Dataset:
    """A trial of interferon in chronic granulomatous disease: 128 patients, a row per spell between infections."""
    return Dataset(_read("cgd.csv"), "Fleming and Harrington's trial data, via the R package survival")


def oesophageal_cancer() -> Dataset:
    """A case-control study: 200 cases and 775 controls, counted by age and by daily grams of alcohol and tobacco."""
    names = {"agegp": "age", "alcgp": "alcohol", "tobgp": "tobacco", "ncases": "cases", "ncontrols": "controls"}
    frame = _read("esoph.csv").rename(columns=names)
    for name in ("alcohol", "tobacco"):
        frame[name] = frame[name].str.removesuffix("g/day") + " g a day"
    return Dataset(frame, "Breslow and Day's Ille-et-Vilaine study, via R's datasets package")


def nhanes2_survey() -> Dataset:
    """10,337 US adults, a row each, with their survey's weight, stratum and cluster (psu). It has no age or sex."""
    names = {"stratid": "stratum", "psuid": "psu", "finalwgt": "weight", "highbp": "high_bp", "highlead": "high_lead"}
    frame = _read("nhanes2_survey.csv").rename(columns=names)
    for name, labels in (("race", ["White", "Black", "Other"]), ("region", ["Northeast", "Midwest", "South", "West"])):
        frame[name] = pd.Categorical.from_codes(frame[name] - 1, labels)
    return Dataset(frame, "NHANES II (1976-80), CDC National Center for Health Statistics, via the package samplics")


def colonoscopy_patients() -> Dataset:
    """The paper's four hypothetical patients, a row per test, with each patient's `current_age`."""
    return Dataset(
        _read("colonoscopy_patients.csv"),
        "A prediction model for colon cancer surveillance data, Stat Med 2015;34:2662-75",
    )


def chd_by_health_authority() -> Dataset:
    """Published results for England's 28 health authorities, by code: proportions, and ratios to England at 100."""
    return Dataset(_read_chd("chd_by_health_authority.csv"), _CONGDON)


def chd_in_england() -> Dataset:
    """The national row of `chd_by_health_authority`."""
    return Dataset(_read_chd("chd_in_england.csv"), _CONGDON)


def chd_relative_risks() -> Dataset:
    """Relative risks of CHD with 95% limits, a row per sex, factor and level. Deprivation 1 is the least deprived."""
    return Dataset(
        _read("chd_relative_risks.csv"),
        "Congdon, Estimating CHD prevalence by small area, Table 1 (Health Survey for England 2003)",
    )


def health_authority_boundaries() -> BoundarySet:
    """Approximate outlines of the 28 authorities of 2002: their districts are model-labelled, not an official list."""
    return BoundarySet(
        json.loads((DATA / "health_authorities_2002.geojson").read_text(encoding="utf-8")),
        ONS_CREDIT,
    )


def _read(name: str) -> pd.DataFrame:
    return pd.read_csv(DATA / name, encoding="utf-8")


def _read_chd(name: str) -> pd.DataFrame:
    frame = _read(name).set_index("code")
    per_cent = [column for column in frame if column.startswith("prevalence_")]
    frame[per_cent] = (frame[per_cent] / 100).round(3)
    return frame
