import math

import numpy as np
import pytest


@pytest.fixture
def rng():
    return np.random.default_rng(1995)


@pytest.fixture
def printed():
    """Matches whatever rounds to the digits given."""

    def match(digits):
        return pytest.approx(float(digits), rel=0, abs=0.5 * 10 ** -len(digits.partition(".")[2]))

    return match


@pytest.fixture
def assert_covers(record_property):
    """Checks that intervals hold the truth as often as they claim, within three Monte Carlo standard errors."""

    def check(estimates, truth):
        level, method = estimates[0].level, estimates[0].method
        coverage = np.mean([each.lower <= truth <= each.upper for each in estimates])
        record_property(f"coverage, {method}", f"{coverage:.3f} of {len(estimates)}")
        assert coverage == pytest.approx(level, abs=3 * math.sqrt(level * (1 - level) / len(estimates)))

    return check
