from pathlib import Path

import pandas as pd
import pytest

SHARED = Path(__file__).resolve().parents[2] / "shared"


@pytest.fixture
def read_shared():
    """Reads a reference table that is kept beside the repository, and skips the test without it."""

    def read(name):
        if not (SHARED / name).is_file():
            pytest.skip(f"../shared/{name} is not beside this checkout")
        return pd.read_csv(SHARED / name)

    return read
