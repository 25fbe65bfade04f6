"""Labels paired by hand or by meaning, and the list of those that are not."""

import pandas as pd
import pytest

from core import InputError, af


def table(columns, *rows):
    return pd.DataFrame(rows, columns=columns.split())


SHARES = table(
    "area sex level share",
    *((area, sex, level, 0.2) for area in ("Kent", "Middlesbrough") for sex in "MF" for level in ("daily", "former")),
)
RISKS = table(
    "cause level relative_risk", ("Ischaemic heart disease", "current", 4), ("Ischaemic heart disease", "former", 3)
)
OUTCOMES = table(
    "cause area sex count",
    ("Ischemic heart disease", "Dover", "1", 10),
    ("Ischemic heart disease", "Thanet", "F", 20),
    ("Ischemic heart disease", "Middlesborough", "F", 40),
    ("Ischemic heart disease", "Total", "F", 60),
)
PAIRS = {
    "cause": {"ischemic heart disease": "Ischaemic heart disease"},
    "level": {"daily": "current"},
    "area": {"Dover": "Kent", "Thanet": "Kent", "Middlesborough": "Middlesbrough"},
    "sex": {"1": "men"},
}


def test_unpaired_lists_levels_and_then_the_largest():
    found = af.unpaired(SHARES, RISKS, OUTCOMES)
    assert list(found) == ["dimension", "label", "count", "reason", "suggestion", "straddles", "options"]
    assert found.drop(columns="straddles").fillna(-1).to_numpy().tolist() == [
        ["level", "daily", -1, "No relative risk", "", ("current", "former")],
        [
            "cause",
            "Ischemic heart disease",
            70,
            "No relative risk",
            "Ischaemic heart disease",
            ("Ischaemic heart disease",),
        ],
        ["area", "Middlesborough", 40, "No share", "Middlesbrough", ("Kent", "Middlesbrough")],
        ["area", "Thanet", 20, "No share", "", ("Kent", "Middlesbrough")],
        ["area", "Dover", 10, "No share", "", ("Kent", "Middlesbrough")],
        ["sex", "1", 10, "No share", "", ("Female", "Male")],
    ]
    assert "level" not in set(af.unpaired(SHARES, RISKS, OUTCOMES, reference="daily")["dimension"])
    assert af.unpaired(SHARES, RISKS, OUTCOMES, pairs=PAIRS).dtypes["count"] == "float64"
    assert af.unpaired(SHARES, RISKS, OUTCOMES, pairs=PAIRS).empty


def test_pairs_join_and_are_noted():
    found = af.burden(SHARES, RISKS, OUTCOMES, pairs=PAIRS)
    assert (found.attributable.value, found.count) == pytest.approx((35, 70))
    assert found.by("area")["area"].tolist() == ["Dover", "Middlesborough", "Thanet"]
    assert found.by("sex")["sex"].tolist() == ["Female", "Male"]
    assert found.by("cause")["cause"].tolist() == ["Ischaemic heart disease"]
    assert sum("paired by hand" in note for note in found.notes) == 6
    assert set(found.unmatched["table"]) == {"outcomes"}


@pytest.mark.parametrize(
    ("pairs", "message"),
    [
        ({"cause": {"Stroke": "Ischaemic heart disease"}}, "'Stroke' is paired by hand, but is not in the outcomes"),
        ({"area": {"Dover": "Essex"}}, "'Essex'.*not in the shares.*'Kent'"),
        ({"level": {"daily": "heavy"}}, "not in the relative risks"),
        ({"age": {}}, "but has 'age'"),
        ({"cause": "Stroke"}, "for each dimension"),
    ],
)
@pytest.mark.parametrize("function", [af.burden, af.unpaired])
def test_a_pair_must_name_labels_that_are_there(function, pairs, message):
    with pytest.raises(InputError, match=message):
        function(SHARES, RISKS, OUTCOMES, pairs=pairs)


def test_levels_join_by_meaning_only_where_it_is_unique():
    shares = table(
        "level share",
        ("Smoking prevalence - current smokers (APS)", 0.2),
        ("ex smokers (APS)", 0.25),
        ("Adults who have never smoked", 0.55),
    )
    risks, outcomes = table("level relative_risk", ("current", 6), ("former", 3)), table("count", [100])
    found = af.burden(shares, risks, outcomes)
    assert found.fraction.value == pytest.approx(0.6)
    assert found.factors[None][0] == "Adults who have never smoked"
    assert "The shares' level 'ex smokers (APS)' is taken to be 'former' in the relative risks." in found.notes

    shares.loc[2, "level"] = "current smokers (QOF)"
    with pytest.raises(InputError, match="No relative risk has that level"):
        af.burden(shares, risks, outcomes)
    assert af.unpaired(shares, risks, outcomes)["suggestion"].tolist() == ["current", "current"]


def test_a_level_paired_with_the_reference_is_unexposed():
    shares, risks = table("level share", ("a", 0.2), ("b", 0.8)), table("level relative_risk", ("a", 6), ("never", 1))
    found = af.burden(shares, risks, table("count", [100]), pairs={"level": {"b": "never"}})
    assert (found.fraction.value, found.factors) == (0.5, {None: ("b", "a")})


def test_unpaired_lists_no_cause_beside_its_part():
    risks = table("cause codes relative_risk", ("Myeloid leukaemia", "C92", 2), ("Liver disease", None, 2))
    labels = [
        "Blood (C81-C96)",
        "Leukaemia (C91-C95)",
        "Lymphoid (C91)",
        "Hodgkin (C81)",
        "Liver diseases (K70-K77)",
        "K70",
    ]
    found = af.unpaired(table("share", [0.2]), risks, pd.DataFrame({"cause": labels, "count": [90, 50, 20, 5, 30, 9]}))
    assert found[["label", "suggestion", "straddles"]].to_numpy().tolist() == [
        ["Leukaemia (C91-C95)", "Myeloid leukaemia", True],
        ["Liver diseases (K70-K77)", "Liver disease", False],
        ["Hodgkin (C81)", "", False],
    ]
