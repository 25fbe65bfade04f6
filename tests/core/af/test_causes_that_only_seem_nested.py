"""Codes that suggest nesting, where the names or the counts say otherwise. Both causes count, with a caution."""

import pandas as pd
import pytest

from core import af

SHARES = pd.DataFrame({"share": [0.2]})


@pytest.mark.parametrize("others", [100, 900])
def test_other_cancers_do_not_hold_a_cancer_with_a_risk_of_its_own(others):
    causes = ["Lung cancer", "Other cancers"]
    risks = pd.DataFrame({"cause": causes, "codes": ["C33-C34", "C00-C97"], "relative_risk": [6, 2.25]})
    burden = af.burden(SHARES, risks, pd.DataFrame({"cause": causes, "count": [400, others]}))
    assert burden.attributable.value == pytest.approx(0.5 * 400 + 0.2 * others)
    assert "ICD-10 codes in common" in " ".join(burden.cautions)


def test_two_kinds_of_one_disease_share_a_code():
    risks = pd.DataFrame({"cause": ["Lung cancer"], "codes": "C33-C34", "relative_risk": 6})
    deaths = pd.DataFrame({"cause": ["Small cell", "Non-small cell"], "codes": "C34", "count": [10, 60]})
    burden = af.burden(SHARES, risks, deaths)
    assert burden.count == 70
    assert "ICD-10 codes in common" in " ".join(burden.cautions)
