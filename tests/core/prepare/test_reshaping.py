import pandas as pd
import pytest

from core import InputError, prepare


def test_unpack_splits_joins_and_fills_keys():
    packed, _ = prepare.unpack(pd.DataFrame({"sex,geo\\time": ["F,AT"], "2018": [1]}))
    assert packed.iloc[0].to_dict() == {"sex": "F", "geo": "AT", "2018": 1}
    joined, _ = prepare.unpack(pd.DataFrame({"STATE": [1], "COUNTY": [3]}))
    assert joined["FIPS code"].tolist() == ["01003"]
    filled, notes = prepare.unpack(pd.DataFrame({"Area": ["A", None, "B", None, "C", None], "Sex": ["M", "F"] * 3}))
    assert ("".join(filled["Area"]), len(notes)) == ("AABBCC", 1)


def test_sibling_sheets_differ_only_in_a_sex_or_a_year():
    assert prepare.sibling_sheets(["Notes", "Males 2018", "Females 2019", "Rates 2018"], "Males 2018") == (
        "Females 2019",
    )


def test_stack_sheets():
    sheet = pd.DataFrame({"Deaths": [1]})
    assert prepare.stack_sheets({"T1 Males": sheet, "T1 Females": sheet})["Sheet"].tolist() == ["Males", "Females"]
    with pytest.raises(InputError, match="different columns"):
        prepare.stack_sheets({"a": sheet, "b": sheet.assign(Rate=2)})


def test_regroup_adds_counts_and_keeps_suppression():
    frame = pd.DataFrame({"group": list("abcd"), "count": [1, 2, 4, None]})
    assert prepare.regroup(frame, "group", {"b": "a", "d": "c"})["count"].fillna(-1).tolist() == [3, -1]
    with pytest.raises(InputError, match="cannot be added up"):
        prepare.regroup(frame.assign(share=0.5), "group", {})


def test_suggest_ethnic_groups():
    expected = {"Mixed: White and Asian": "Other", "Asian: Indian": "South Asian", "White: Irish": "White"}
    assert prepare.suggest_ethnic_groups([*expected, "Not stated"], set(expected.values())) == expected


def test_paired_areas_use_the_names_that_two_tables_share(tidied):
    coded, named = tidied("State Code,State,Deaths|39,Ohio,11|49,Utah,23"), tidied("State,Share|OHIO,0.2", "shares")
    assert prepare.paired_areas(coded, named) == {"39": "OHIO"}


def test_guess_column_by_heading_and_then_by_values():
    frame = pd.DataFrame({"FREQ": ["M", "M"], "Dim1": ["Men", "Women"], "AgeGroup": ["0-4", "5-9"]})
    assert [prepare.guess_column(frame, role) for role in ("age", "sex", "cause")] == ["AgeGroup", "Dim1", None]
