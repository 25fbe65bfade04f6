import numpy as np
import pandas as pd
import pytest

from core import InputError
from core.areas import AreaDraws, need_and_provision

NEED = AreaDraws(
    pd.DataFrame({"a": [6, 8, 7, 3], "b": [9] * 4, "c": [2, 2, 2, 6], "d": [1] * 4, "e": [5] * 4}), np.full(4, 5.0)
)
PROVISION = AreaDraws(
    pd.DataFrame({"d": [2, 2], "c": [0.5, 0.7], "b": [1.5, 1.5], "a": [0.4, 1.2], "e": np.nan, "z": [1, 1]}), np.ones(2)
)


def test_worked_case():
    result = need_and_provision(NEED, PROVISION, authority=pd.Series({"c": "South", "b": "North", "a": "North"}))
    assert result.areas["probability"].to_dict() == {"a": 3 / 8, "b": 0, "c": 1 / 4, "d": 0}
    assert result.correlation.value == pytest.approx(np.corrcoef([6, 9, 3, 1], [0.8, 1.5, 0.6, 2])[0, 1])
    north = {"areas": 2, "high_need": 2, "high_provision": 1, "both": 1, "high_need_low_provision": 1}
    assert result.by_authority.loc["North"].to_dict() == north
    assert result.by_authority["areas"].sum() == 4
    assert all(code in note for code, note in zip(("'e'", "'z'", "'d'"), result.notes, strict=True))
    assert need_and_provision(NEED, PROVISION).by_authority is None


def test_codes_that_never_match_are_refused():
    with pytest.raises(InputError, match="Use the same codes"):
        need_and_provision(NEED, AreaDraws(PROVISION.values.rename(columns=str.upper), PROVISION.overall))
