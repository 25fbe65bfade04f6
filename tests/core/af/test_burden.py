import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from core import InputError, af

COUNTIES = Path(__file__).resolve().parents[4] / "shared/test-data/areas/pennLC_counties.geojson"


def table(columns, *rows):
    return pd.DataFrame(rows, columns=columns.split())


SHARES = table(
    "level sex share lower upper",
    ("current", "M", 0.3, 0.27, 0.36),
    ("former", "M", 0.2, 0.18, 0.24),
    ("current", "women", 0.1, 0.08, 0.13),
    ("former", "women", 0.4, 0.35, 0.42),
)
RISKS = table(
    "cause level age relative_risk lower upper",
    ("Lung", "Current", "all ages", 11, 8, 14),
    ("Lung", "Former", None, 3, 2, 5),
    ("Nerve", "Current", "40-59", 0.5, 0.3, 0.7),
    ("Nerve", "Current", "60+", 0.8, 0.6, 0.9),
    ("Nerve", "Former", "40+", 0.9, 0.8, 1.1),
)
OUTCOMES = table(
    "cause sex age count population life_expectancy",
    ("lung", "Male", "40.59", 44, 1000, 30),
    ("lung", "Male", "60+", 88, 500, 10),
    ("lung", "Female", "40_59", 14, 2000, 35),
    ("lung", "Female", "60+", 56, 800, 12),
    ("nerve", "Male", "40-59", 83, 1000, 30),
    ("nerve", "Male", "60+", 46, 500, 10),
    ("nerve", "Female", "40-59", 91, 2000, 35),
    ("nerve", "Female", "60+", 47, 800, 12),
)
# 1 + S in each row of the outcomes.
RELATIVE = np.array([4.4, 4.4, 2.8, 2.8, 0.83, 0.92, 0.91, 0.94])
SHARE, RISK, COUNT = table("share", [0.3]), table("relative_risk lower upper", (2, 1.8, 5)), table("count", [100])


@pytest.fixture(scope="module")
def small():
    return af.burden(SHARES, RISKS, OUTCOMES)


def test_totals_equal_the_hand_calculation(small):
    total = small.by().iloc[0]
    assert (small.count, small.unmatched_count, small.cautions) == (469, 0, ())
    assert small.attributable.value == pytest.approx(114)
    assert small.fraction.value == pytest.approx(114 / 469)
    assert small.by("cause")["attributable"].tolist() == pytest.approx([147, -33])
    assert small.by("sex")["attributable"].tolist() == pytest.approx([33, 81])
    assert small.by("age", "sex")["attributable"].tolist() == pytest.approx([0, 17, 33, 64])
    assert total["rate"] == pytest.approx(1e5 * 114 / 4300)
    assert total["standardised_rate"] == pytest.approx(1e5 * (27.5 * 17 / 3000 + 25.5 * 97 / 1300) / 53)
    assert total["years_lost"] == pytest.approx(17 * 30 + 64 * 10 + 33 * 12)
    assert small.by("age")["standardised_rate"].isna().all()
    assert small.prevalence("current") == pytest.approx(730 / 4300)


@pytest.mark.parametrize(
    ("scenario", "men", "women", "to_former"),
    [
        (af.Target("current", 0.2), 0.1, 0, False),
        (af.Move("current", "former", 0.5), 0.15, 0.05, True),
        (af.Target("current", 73 / 4300, to="former", overall=True), 0.27, 0.09, True),
    ],
)
def test_scenarios_equal_the_hand_calculation(small, scenario, men, women, to_former):
    gap = [8] * 4 + [-0.4, -0.1] * 2 if to_former else [10] * 4 + [-0.5, -0.2] * 2
    avoided = OUTCOMES["count"] * np.array([men, men, women, women] * 2) * gap / RELATIVE
    found = small.avoided(scenario).iloc[0]
    assert found["avoided"] == pytest.approx(avoided.sum())
    assert found["years_lost"] == pytest.approx(avoided @ OUTCOMES["life_expectancy"])
    assert found["avoided_lower"] < found["avoided"] < found["avoided_upper"]


def test_a_protective_level_comes_up_to_its_target():
    found = af.burden(SHARE, table("relative_risk", [0.5]), COUNT)
    assert found.avoided(af.Target("exposed", 0.5))["avoided"][0] == pytest.approx(10 / 0.85)
    assert not found.has_interval
    assert np.isnan(found.attributable.lower)
    assert found.drivers().empty


def test_rosens_table_1():
    shares = table("area share", ("Cameroon", 0.099), ("Canada", 0.19), ("Greece", 0.636), ("Japan", 0.443))
    rates = {"heart": (6190, 10070), "lung": (170, 2330)}
    risks = table("cause relative_risk", *((cause, high / low) for cause, (low, high) in rates.items()))
    rows = [(c, area, low + p * (high - low)) for c, (low, high) in rates.items() for area, p in shares.to_numpy()]
    found = af.burden(shares, risks, table("cause area count", *rows)).by("cause", "area")
    assert found["attributable"].round().tolist() == [384, 737, 2468, 1719, 214, 410, 1374, 957]
    assert (100 * found["fraction"]).round(1).tolist() == [5.8, 10.6, 28.5, 21.7, 55.7, 70.7, 89.0, 84.9]


def test_shuffling_rows_changes_nothing(small):
    shuffled = af.burden(*(each.sample(frac=1, random_state=1) for each in (SHARES, RISKS, OUTCOMES)))
    pd.testing.assert_frame_equal(shuffled.by("cause", "sex"), small.by("cause", "sex"), rtol=1e-12)


def test_splitting_a_level_changes_nothing(small):
    current = SHARES[SHARES["level"] == "current"]
    parts = {"light": 0.25, "heavy": 0.75}
    shares = [current.assign(level=name, **current[["share", "lower", "upper"]] * p) for name, p in parts.items()]
    risks = [RISKS[RISKS["level"] == "Current"].assign(level=name) for name in parts]
    split = af.burden(
        pd.concat([SHARES.drop(current.index), *shares]),
        pd.concat([RISKS[RISKS["level"] == "Former"], *risks]),
        OUTCOMES,
    )
    pd.testing.assert_frame_equal(split.by("cause"), small.by("cause"), rtol=1e-12)
    assert split.drivers()["share"].tolist() == pytest.approx(small.drivers()["share"].tolist())


def test_one_risk_is_drawn_once_and_gives_its_transformed_limits():
    groups = table("sex age", *((sex, age) for sex in "MF" for age in ("0-49", "50+")))
    outcomes = groups.merge(pd.DataFrame({"area": range(300), "count": 5}), how="cross")
    found = af.burden(SHARE, groups.merge(RISK, how="cross"), outcomes)
    exact = af.levin_interval(prevalence=0.3, relative_risk=2, lower=1.8, upper=5)
    assert (found.fraction.lower, found.fraction.upper) == pytest.approx((exact.lower, exact.upper), rel=1e-4)
    assert found.by("area", "sex", "age")["fraction_upper"].to_numpy() == pytest.approx(found.fraction.upper)
    assert found.drivers().iloc[0, 1:].tolist() == pytest.approx(
        [found.attributable.lower, found.attributable.upper, 1]
    )


def test_share_draws_are_used_jointly():
    swing = np.linspace(0.1, 0.3, 200)
    shares, outcomes = table("area share", ("a", 0.2), ("b", 0.2)), table("area count", ("a", 10), ("b", 10))
    draws = pd.DataFrame({0: swing, 1: 0.4 - swing})
    found = af.burden(shares, table("relative_risk", [2]), outcomes, formula="miettinen", share_draws=draws)
    assert (found.attributable.lower, found.attributable.upper) == pytest.approx((2, 2))
    assert found.by("area")["attributable_upper"].min() > 1.4


def test_intervals_cover(rng, assert_covers):
    estimates = []
    for seed in range(100):
        p, ratio = rng.normal(0.3, 0.03), 2.5 * np.exp(rng.normal(0, 0.15))
        shares = table("share lower upper", (p, p - 0.0588, p + 0.0588))
        risks = table("relative_risk lower upper", ratio * np.exp([0, -0.294, 0.294]))
        estimates.append(af.burden(shares, risks, COUNT, draws=400, seed=seed).fraction)
    assert_covers(estimates, 0.45 / 1.45)


def test_factors_combine_and_odds_convert():
    shares = table("factor share", ("a", 0.5), ("b", 0.25))
    risks = table("factor relative_risk baseline_risk", ("a", 3, 0.25), ("b", 0.2, None))
    found = af.burden(shares, risks, COUNT, kind="odds ratio")
    assert af.risk_ratio_from_odds(odds_ratio=3, baseline_risk=0.25) == 2
    assert found.by("factor")["fraction"].tolist() == pytest.approx([1 / 3, -0.25])
    assert found.fraction.value == pytest.approx(1 / 6) == af.combined([1 / 3, -0.25])
    assert "odds ratios in row 2" in found.cautions[0]
    assert "independently" in found.cautions[1]


def test_totals_and_suppressed_counts_are_listed():
    rows = [("M", "0-49", 10), ("M", "50+", 20), ("F", "0-49", None), ("F", "50+", 5), ("F", "unknown", 2)]
    found = af.burden(SHARE, RISK, table("sex age count", *rows, ("Persons", "All ages", 40)))
    assert (found.count, found.unmatched_count) == (35, 2)
    assert sorted(found.unmatched["rows"]) == ["row 3", "row 5", "row 6"]
    assert af.burden(SHARE, RISK, table("age count", ("35+", 9), ("35-59", 4), ("60+", 5))).count == 9


@pytest.mark.parametrize(
    ("causes", "why"),
    [
        (("Lung (C33-C34)", "Bronchus C34.1"), "codes in common"),
        (("All cancers", "Lung cancer"), "a whole and"),
        (("Ischaemic heart disease", "Ischemic heart disease"), "almost the same"),
    ],
)
def test_overlapping_causes_are_cautioned(causes, why):
    assert why in " ".join(af.burden(SHARE, RISK, pd.DataFrame({"cause": causes, "count": 5})).cautions)


@pytest.fixture
def smoking(read_shared):
    wide = read_shared("test-data/england/smoking_relative_risks.csv")
    wide.columns = ["cause", "codes", "sex", "age", "current", "former"]
    return wide.melt(list(wide)[:4], var_name="level", value_name="relative_risk", ignore_index=False)


def test_englands_risks(smoking):
    outcomes = smoking[["cause", "sex", "age"]].drop_duplicates().assign(count=100)
    found = af.burden(table("level share", ("never", 0.5), ("current", 0.2), ("former", 0.3)), smoking, outcomes)
    excess = (smoking["level"].map({"current": 0.2, "former": 0.3}) * (smoking["relative_risk"] - 1)).groupby(level=0)
    assert found.attributable.value == pytest.approx(100 * (excess.sum() / (1 + excess.sum())).sum())
    assert found.unmatched.empty
    assert found.cautions == ()


def test_pennsylvania(smoking, read_shared):
    strata = read_shared("test-data/areas/pennLC_strata.csv")
    strata = strata.rename(columns={"county": "area", "cases": "count", "gender": "sex"})
    counties = pd.DataFrame(each["properties"] for each in json.loads(COUNTIES.read_text())["features"])
    shares = pd.DataFrame({"area": counties["county"], "level": "current", "share": counties["smoking"]})
    found = af.burden(shares, smoking[smoking["codes"] == "C33-C34"], strata)
    adults = strata[strata["age"] != "Under.40"].merge(shares)
    excess = adults["share"] * adults["sex"].map({"m": 22.26, "f": 11.69})
    assert found.attributable.value == pytest.approx(adults["count"] @ (excess / (1 + excess)))
    assert found.by()["rate"][0] == pytest.approx(1e5 * found.attributable.value / adults["population"].sum())
    assert found.count + found.unmatched_count == strata["count"].sum()
    assert len(found.by("area")) == 67


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"shares": [0.3]}, "must be a pandas DataFrame"),
        ({"shares": SHARE[:0]}, "table is empty"),
        ({"shares": table("share share", (0.1, 0.2))}, "more than one column"),
        ({"shares": table("p", [0.1])}, "needs a column 'share'"),
        ({"shares": table("share", [25]), "headings": {"shares": {"share": "Smokers"}}}, "'Smokers' has 25 in row 1"),
        ({"shares": table("share", ["few"])}, "Enter a number"),
        ({"shares": table("sex share", ("M", 0.1), ("F", None))}, "could be matched. The share is blank"),
        ({"shares": table("share", [0.1], [0.2])}, "rows 1, 2 give different figures"),
        ({"shares": table("level share", ("a", 0.6), ("b", 0.5))}, "add up to 110.0%"),
        ({"shares": table("level share", ("a", 0.6), (None, 0.1))}, "Name the level"),
        ({"shares": table("level share", ("never", 0.6))}, "only the unexposed"),
        ({"shares": table("age share", ("young", 0.1))}, "Give an age"),
        ({"shares": table("cause share", ("a", 0.1))}, "use Miettinen's"),
        (
            {"shares": table("factor share", ("a", 0.1)), "risks": table("factor relative_risk", ("b", 2), ("c", 3))},
            "same factors",
        ),
        ({"shares": SHARES, "risks": table("level relative_risk", ("current", 2))}, "No relative risk has that level"),
        ({"risks": RISKS[:2]}, "the shares have none"),
        ({"risks": RISKS}, "several causes"),
        ({"risks": table("relative_risk", [0])}, "above 0"),
        ({"risks": RISK.drop(columns="upper")}, "both limits"),
        ({"risks": RISK.assign(lower=3)}, "either side"),
        ({"risks": RISK.assign(baseline_risk=5), "kind": "odds ratio"}, "below 1"),
        ({"risks": RISK.assign(level="a"), "reference": "a"}, "must be 1"),
        ({"risks": table("sex relative_risk", ("M", 2), ("F", 3))}, "differs within.*'Female', 'Male'"),
        ({"outcomes": table("count", [-1])}, "cannot be negative"),
        ({"outcomes": table("age count", ("?", 1))}, "both a count and all its labels"),
        ({"outcomes": table("age count", ("0-49", 1), ("40-59", 1))}, "overlaps '40-59'"),
        ({"outcomes": COUNT.assign(population=0)}, "give their population"),
        ({"outcomes": table("sex count life_expectancy", ("M", 1, 9), ("F", 1, None))}, "clear the column"),
        ({"reference": "lean"}, "in neither table"),
        ({"share_draws": pd.DataFrame(np.zeros((9, 2)))}, "a column for each"),
        ({"share_draws": pd.DataFrame(np.full((9, 1), 2))}, "must hold proportions"),
        ({"kind": "raw"}, "kind must be one of"),
        ({"draws": 200.5}, "whole number"),
    ],
)
def test_bad_input_is_explained(change, message):
    with pytest.raises(InputError, match=message):
        af.burden(**{"shares": SHARE, "risks": RISK, "outcomes": COUNT} | change)


@pytest.mark.parametrize(
    ("ask", "message"),
    [
        (lambda found: found.by("area"), "not split by 'area'"),
        (lambda found: found.by("sex", "sex"), "more than once"),
        (lambda found: found.prevalence("pipe"), "no level 'pipe'"),
        (lambda found: found.prevalence("current", "diet"), "factor must be"),
        (lambda found: found.avoided(af.Move("former", "former", 0.1)), "the same level"),
        (lambda found: found.avoided(af.Target("current", 0.9, overall=True)), "run out of people"),
        (lambda _: af.Target("current", 5), "25% is 0.25"),
        (lambda _: af.burden(SHARE, RISK, COUNT).avoided(af.Target("exposed", 0, overall=True)), "needs populations"),
        (lambda _: af.burden(SHARE, RISK, COUNT, formula="miettinen").avoided(af.Target("exposed", 0)), "of cases"),
    ],
)
def test_bad_requests_are_explained(small, ask, message):
    with pytest.raises(InputError, match=message):
        ask(small)
