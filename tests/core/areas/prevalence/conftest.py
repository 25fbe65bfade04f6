from pathlib import Path

import pandas as pd
import pytest

from core import areas

DATA = Path(__file__).resolve().parents[5] / "shared" / "test-data"


@pytest.fixture(scope="package")
def public_file():
    def read(name, **options):
        if not (DATA / name).exists():
            pytest.skip(f"needs shared/test-data/{name}")
        return pd.read_csv(DATA / name, **options)

    return read


@pytest.fixture(scope="package")
def grid():
    """Codes, neighbours and three regions of a 6 × 6 map."""
    codes = [f"A{row}{column}" for row in range(6) for column in range(6)]
    pairs = [(codes[i], codes[i + 1]) for i in range(36) if i % 6 < 5] + [(codes[i], codes[i + 6]) for i in range(30)]
    return codes, pairs, pd.Series(["North"] * 12 + ["Middle"] * 12 + ["South"] * 12, index=codes)


@pytest.fixture(scope="package")
def columns():
    return {name: name for name in ("age", "sex", "ethnicity", "region", "deprivation")} | {
        "outcome": "ill",
        "weights": "weight",
    }


@pytest.fixture(scope="package")
def country(grid):
    return areas.simulate_country(*grid[:2], regions=grid[2], local_variation=0.15)


@pytest.fixture(scope="package")
def model(country, columns):
    return areas.fit_survey(country.survey, **columns)


@pytest.fixture(scope="package")
def projection(country, model):
    return areas.project(model, country.population, deprivation=country.deprivation, regions=country.regions)
