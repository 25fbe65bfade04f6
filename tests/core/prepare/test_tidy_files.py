"""From a file to an answer: the made-up ones in tables/, and agencies' own where they are beside the checkout."""

from pathlib import Path

import pandas as pd
import pytest
from pytest import approx

from core import af, areas, files
from core.prepare import sibling_sheets, stack_sheets, tidy

TABLES = Path(__file__).parent / "tables"
AGENCY = Path(__file__).resolve().parents[4] / "shared" / "test-data" / "agency"


def made_up(name, kind="outcomes", **keywords):
    return tidy(files.read_table(TABLES / name).frame, kind=kind, **keywords)


def download(name, **options):
    if not (AGENCY / name).is_file():
        pytest.skip(f"{name} is not beside this checkout")
    return files.read_table(AGENCY / name, **options).frame


def real(name, kind="outcomes", **keywords):
    return tidy(download(name), kind=kind, **keywords)


def burden(outcomes, share=0.2, risk=6):
    return af.burden(pd.DataFrame({"share": [share]}), pd.DataFrame({"relative_risk": [risk]}), outcomes.frame)


def of(result):
    return result.attributable.value, result.count


def ratios(table, strata=()):
    counts = areas.expected_counts(table.frame, area="area", cases="count", population="population", strata=strata)
    return 100 * areas.count_ratios(counts["observed"], counts["expected"])["value"]


def by_area(table, column="value"):
    return table.frame.set_index("area")[column]


def smoking_risks(current, former):
    return pd.DataFrame({"level": ["current", "former"], "relative_risk": [current, former]})


@pytest.mark.parametrize(
    ("name", "keep", "expected"),
    [
        ("total_rows.txt", {}, (300, 600)),
        ("total_rows.txt", {"Year": [2019]}, (160, 320)),
        ("measures_and_metrics.csv", {"measure": ["Deaths"], "metric": ["Number"]}, (200, 400)),
        ("nested_areas.csv", {}, (150, 300)),
        ("nested_areas.csv", {"Area name": ["ENGLAND"]}, (500, 1000)),
    ],
)
def test_burden(name, keep, expected):
    assert of(burden(made_up(name, keep=keep))) == approx(expected)


def test_measures_and_metrics_are_asked_about():
    assert {each.column for each in made_up("measures_and_metrics.csv").questions} == {"measure", "metric"}


@pytest.mark.parametrize(("name", "suppressed"), [("icd_codes.txt", 1), ("nested_causes.txt", 0)])
def test_causes_join_by_code(name, suppressed):
    result = af.burden(pd.DataFrame({"share": [0.2]}), made_up("risks_by_code.csv", "risks").frame, made_up(name).frame)
    assert of(result) == approx((300, 900))
    assert result.suppressed_rows == suppressed
    assert not suppressed or result.accounted["unmatched"] == 90


def test_band_starts():
    rates = burden(made_up("band_starts.csv"), 0.25, 2).by("area")
    assert rates["standardised_rate"].item() == approx(350.9, abs=0.05)


def test_a_blank_share_leaves_out_its_own_area():
    shares, deaths = made_up("blank_share.csv", "shares"), made_up("blank_share_deaths.csv")
    result = af.burden(shares.frame, pd.DataFrame({"relative_risk": [6]}), deaths.frame)
    assert of(result) == approx((230, 490))
    assert result.unmatched["count"].dropna().tolist() == [50]
    assert "SDN" in result.unmatched.to_string()


def test_levels_as_indicators():
    shares = made_up("levels_as_indicators.csv", "shares", keep={"Indicator ID": [1, 2]})
    deaths = pd.DataFrame({"area": list(shares.names), "count": 100})
    result = af.burden(shares.frame, smoking_risks(6, 3), deaths)
    assert sorted(result.by("area")["attributable"]) == approx([53.5, 60.0], abs=0.05)


def test_every_county_is_at_100():
    assert ratios(made_up("population_repeats.txt", add_over=["Cause of death"])).tolist() == approx([100] * 3)
    assert ratios(made_up("all_ages_row.csv"), ["age"]).tolist() == approx([100] * 3)


def test_two_rates():
    table = made_up("two_rates.txt", "indicator", columns={"value": "Age Adjusted Rate"})
    assert sorted(table.names.values()) == ["Indiana", "Maine", "Oregon", "Utah"]
    assert by_area(table, ["value", "lower", "upper"]).loc["23"].tolist() == [25.5, 23.5, 27.5]


def test_split_codes():
    values = by_area(made_up("split_codes.csv", "indicator"))
    assert values.dropna().to_dict() == {"10001": 61.5, "10005": 48.5, "44003": 55.5}


def test_packed_key():
    values = by_area(made_up("packed_key.tsv", "indicator", keep={"sex": ["F"], "Period in the headings": [2018]}))
    assert values.fillna(0).to_dict() == {"AT": 21.1, "EL": 22.2, "UK": 0}


@pytest.mark.parametrize(("name", "people"), [("ages_across.csv", [320, 640]), ("compound_headings.csv", [1000, 2000])])
def test_populations_across(name, people):
    assert made_up(name, "population").frame.groupby("area")["population"].sum().tolist() == people


def test_smoking_in_the_cause_list():
    keep = {"YEAR": [2015], "MeasureDesc": ["Smoking Status"], "LocationDesc": ["Minnesota"]}
    shares = real("brfss_tobacco.csv", "shares", keep=keep, split_by=["sex", "level"]).frame
    risks, deaths = real("../england/smoking_relative_risks.csv", "risks").frame, real("wonder_113_sex_age.txt").frame
    result = af.burden(shares, risks, deaths, draws=100)
    assert of(result) == approx((6_553_137, 24_198_816), abs=1)
    assert (len(result.by("cause")), round(result.by("cause")["attributable"].max())) == (17, 2_698_175)
    straddling = deaths[deaths["codes"] == "J44,J47"]
    assert straddling["count"].sum() == 2_721_163
    pairs = {"cause": {straddling["cause"].iloc[0]: risks["cause"][risks["codes"] == "J44"].iloc[0]}}
    assert of(af.burden(shares, risks, deaths, pairs=pairs, draws=100)) == approx((8_636_528, 26_918_301), abs=1)


def test_smoking_by_state():
    keep = {"YEAR": [2015], "MeasureDesc": ["Smoking Status"]}
    shares = real("brfss_tobacco.csv", "shares", keep=keep, split_by=["area", "level"]).frame
    deaths = real("wonder_pancreas_state_year.txt", keep={"Year": [2015]}, columns={"area": "State"}).frame
    result = af.burden(shares, smoking_risks(2.31, 1.15), deaths, draws=100)
    assert of(result) == approx((8535.5, 41_601), abs=0.05)
    highest = result.by("area").reset_index().nlargest(1, "rate")
    assert (highest["area"].item(), highest["rate"].item()) == ("West Virginia", approx(5.93, abs=0.005))


def test_adjusted_rates_by_state():
    columns = {"value": "Age Adjusted Rate", "area": "State"}
    table = real("wonder_pancreas_state_year.txt", "indicator", keep={"Year": [2020]}, columns=columns)
    assert by_area(table).nlargest(1).round(1).to_dict() == {"Delaware": 20.5}
    assert by_area(table, ["value", "lower", "upper"]).loc["Indiana"].round(1).tolist() == [19.2, 18.0, 20.4]


def test_all_years():
    by_year = real("wonder_pancreas_sex_year.txt").frame.groupby("period")["count"].sum()
    assert (by_year.sum(), by_year["2020"]) == (810_425, 46_765)


def test_all_causes_in_ohio():
    table = real("wonder_county_cause_2017.txt", keep={"State": ["Ohio"]}, add_over=["Cause of death"])
    found = ratios(table).rename(table.names).round()
    assert (found.nlargest(1).to_dict(), found["Morgan County, OH"]) == ({"Pike County, OH": 153}, 136)


def test_heart_disease():
    assert {each.column for each in real("gbd_2019.csv").questions} == {"measure", "metric"}
    keep = {"measure": ["Deaths"], "metric": ["Number"], "cause": ["Ischemic heart disease"]}
    deaths = real("gbd_2019.csv", keep=keep).frame
    older = deaths["age"].str.extract(r"(\d+)")[0].astype(int) >= 35
    assert (round(deaths["count"].sum()), round(deaths["count"][older].sum())) == (48_774, 48_694)


def test_sheets_by_sex():
    sheets = {name: download("ons_mye_2019.xls", sheet=name) for name in ("MYE2 - Males", "MYE2 - Females")}
    assert sibling_sheets([*sheets, "MYE3"], "MYE2 - Males") == ("MYE2 - Females",)
    people = tidy(stack_sheets(sheets), kind="population").frame
    england = people[people["area"].str.startswith("E")]
    assert (england["area"].nunique(), england["population"].sum()) == (317, 56_286_961)
    assert england["population"][england["sex"] == "Male"].sum() == 27_827_831


def test_census_by_ethnic_group():
    people = real("nomis_DC2012EW.csv", "population").frame.groupby("area")["population"].sum()
    england = people[people.index.str.startswith("E")]
    assert (len(people), people.sum(), len(england), england.sum()) == (348, 56_075_912, 326, 53_012_456)


def test_indicators_as_levels():
    table = real("fingertips_tobacco_northwest.csv", "shares", keep={"Indicator ID": [92443, 92534]})
    shares = 100 * table.frame.pivot(index="area", columns="level", values="share").rename(table.names)
    assert len(shares) == 23
    assert shares.loc["Lancashire"].round(2).tolist() == [13.85, 27.39]
    assert shares["current"].nlargest(1).round(1).to_dict() == {"Blackpool": 23.4}


def test_countries():
    values = by_area(real("owid_share-of-adults-who-smoke.csv", "indicator", keep={"Year": [2020]}))
    assert (len(values), values.nlargest(1).round(1).to_dict()) == (163, {"NRU": 48.5})


def test_european_countries():
    values = by_area(real("eurostat_tps00001.tsv", "indicator", keep={"Period in the headings": [2019]}))
    assert values["DE"] == 83_019_213
    assert {"EL", "EU28", "EA19"} & set(values.index) == {"EL"}
    assert values.isna().any()
