import pandas as pd
import pytest

from core import af


def test_one_share_copied_to_every_area_is_drawn_once():
    areas = list("ABCDEF")
    share = {"share": 0.25, "lower": 0.2, "upper": 0.3}
    risks, outcomes = pd.DataFrame({"relative_risk": [2.0]}), pd.DataFrame({"area": areas, "count": 100})
    copied = af.burden(pd.DataFrame({"area": areas, **share}), risks, outcomes).fraction
    assert (copied.lower, copied.upper) == pytest.approx((0.2 / 1.2, 0.3 / 1.3), rel=2e-3)
