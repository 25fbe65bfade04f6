"""Made-up tables in the layouts of real agencies, and ordinary ones that look like trouble. '|' parts the lines."""

import io

import pandas as pd
import pytest

from core import InputError
from core.prepare import tidy

POPULATION, SHARES, INDICATOR = {"kind": "population"}, {"kind": "shares"}, {"kind": "indicator"}
CENSUS = "SUMLEV,STATE,COUNTY,STNAME,CTYNAME,YEAR,AGEGRP,TOT_POP,TOT_MALE,TOT_FEMALE|" + "|".join(
    f"50,39,{county},Ohio,{name},12,{code},{men + women},{men},{women}"
    for county, name, more in ((1, "Adams County", 0), (3, "Allen County", 7))
    for code, men, women in ((0, 71 + more, 89), (1, 10 + more, 20), (2, 25, 31), (3, 36, 38))
)

# The table, the sum of its main figure, and any keywords.
SETTLED = {
    "a county called Person": ("County,Deaths|Person,11|Union,23|Wake,71|Central,5", 110),
    "Person, with codes": ("FIPS,County,Deaths|37145,Person,11|37179,Union,23|37183,Wake,71", 105),
    "a district called Middle East": ("District,Deaths|Middle East,11|Canton,23|Fells Point,71", 105),
    "a park called after a continent": ("Area,Deaths|East Europe Road,11|Latin America Park,23|Hill,71", 105),
    "Georgia among countries": ("Country,Deaths|Georgia,11|South Africa,23|American Samoa,7|World,900", 41),
    "the largest country": ("Country,Deaths|United States,900|Mexico,230|Cuba,71", 1201),
    "New York County": ("State,County,Deaths|New York,New York,11|New York,Kings,23|New York,Erie,71", 105),
    "Washington County": ("State,County,Deaths|Oregon,Washington,11|Washington,King,23|Utah,Utah,7|Utah,Iron,9", 50),
    "a state's own row": ("State,County,Deaths|Ohio,Ohio,34|Ohio,Adams,11|Ohio,Allen,23", 34),
    "a parent of one": ("Area code,Deaths|E12000001,40|E06000001,40", 40),
    "a suppressed total": ("Sex,Deaths|Male,11|Female,23|Total,*", 34),
    "only a total is known": ("Area,Sex,Deaths|A,Male,*|A,Female,*|A,Persons,9|B,Male,11|B,Female,23|B,Persons,34", 34),
    "a sex not stated": ("Sex,Deaths|Male,11|Female,23|Not stated,2|Total,36", 36),
    "sex 1 and 2": ("sex,deaths|1,11|2,23", 34),
    "sex 9 is unknown": ("sex,deaths|1,11|2,23|9,1", 35),
    "sexes across": ("Area,Males,Females,Total|A,11,23,34|B,5,9,14", 48),
    "sexes across, beside their count": ("Area,Deaths,Male deaths,Female deaths|A,34,11,23|B,14,5,9", 48),
    "years across": ("Cause,2018,2019,Total|Stroke,11,23,34|Falls,5,9,14", 48),
    "years across, and together": (
        "Cause,2018,2019,2018-2019|Stroke,11,23,34|Falls,5,9,14",
        34 + 14,
        {"drop": {"Period in the headings": ["2018-2019"]}},
    ),
    "a total, kept": ("Sex,Deaths|Male,11|Female,23|Persons,34", 34, {"keep": {"Sex": ["Persons"]}}),
    "a total, kept with its parts": ("Sex,Deaths|M,11|F,23|Total,34", 34, {"keep": {"Sex": ["M", "F", "Total"]}}),
    "a total, added over": ("Place,Deaths|Home,11|Hospital,23|Total,34", 34, {"add_over": ["Place"]}),
    "a place of death": ("Place of death,Deaths|Home,11|Hospital,23", 34, {"add_over": "Place of death"}),
    "chance, settled by keep": ("Area,Deaths|A,100|B,200|C,300", 600, {"keep": {"Area": ["A", "B", "C"]}}),
    "a year as a float": ("Year,Deaths|2018,11|2019,23", 23, {"keep": {"Year": [2019.0]}}),
    "a date": ("Date,Deaths|2019-01-01,11|2020-01-01,23", 23, {"keep": {"Date": [pd.Timestamp("2020-01-01")]}}),
    "a boolean": ("Urban,Deaths|TRUE,11|FALSE,23", 11, {"keep": {"Urban": [True]}}),
    "another case": ("Sex,Deaths|Male,11|Female,23", 11, {"keep": {"Sex": ["male"]}}),
    "one row": ("Area,Deaths|A,11", 11),
    "one cell": ("Deaths|11", 11),
    "counts that look like years": ("Area,Deaths|A,1950|B,2010|C,1999", 5959),
    "small counts by area": ("Area,Deaths|A,1|B,2|C,3|D,5|E,8|F,4", 23),
    "round counts by area": ("Area,Deaths|A,10|B,20|C,30|D,40|E,50", 150),
    "sexes across, which add up to the count": ("Area,Deaths,Males,Females|A,34,11,23|B,14,5,9", 48),
    "single years of childhood": ("Age,Deaths|0,31|1,9|2,5|3,4|4,2", 51, {"columns": {"age": "Age"}}),
    "one band under two names": ("Area,Under 5,0-4,5+|A,11,11,23", 34),
    "bands that meet": ("Age,Deaths|0-5,11|5-10,23|10-15,71|15+,9", 114),
    "a band that overlaps only in part": ("Age,Deaths|0-14,11|15-64,23|65+,71|60+,80", 105),
    "WHO mortality database": (
        "Region Code,Region Name,Country Code,Country Name,Year,Sex,Age group code,Age Group,Number,"
        "Percentage of cause-specific deaths out of total deaths,Death rate per 100 000 population"
        "|EU,Europe,ALB,Albania,2010,Male,Age_all,[All],36,1.5,2.5|EU,Europe,ALB,Albania,2010,Male,Age00,[0],11,1.2,2.1"
        "|EU,Europe,ALB,Albania,2010,Male,Age01_04,[1-4],23,1.1,2.2"
        "|EU,Europe,ALB,Albania,2010,Male,Age_unknown,[Unknown],2,1.1,",
        36,
    ),
    "CSO Ireland": (
        "Statistic Label,Year,Sex,County,UNIT,VALUE|Deaths,2019,Both sexes,State,Number,105"
        "|Deaths,2019,Both sexes,Cork,Number,34|Deaths,2019,Both sexes,Dublin,Number,71",
        105,
    ),
    "SEER": (
        "Sex,Age recode,Rate,Count,Pop|Male and female,00 years,1.5,34,900"
        "|Male,00 years,1.4,11,400|Female,00 years,2.1,23,500",
        34,
    ),
    "Destatis": ("Jahr;Geschlecht;Anzahl|2019;männlich;11|2019;weiblich;23|2019;Insgesamt;34", 34),
    "Destatis ages": (
        "Altersgruppe;Anzahl|unter 15 Jahre;11|15 bis unter 65 Jahre;23|65 Jahre und mehr;71|Insgesamt;105",
        105,
    ),
    "INSEE": ("Âge;Hommes;Femmes;Ensemble|0 à 19 ans;11;23;34|20 à 64 ans;5;9;14|65 ans ou plus;1;2;3", 51, POPULATION),
    "AIHW": (
        "grim,cause_of_death,year,sex,age_group,deaths,crude_rate_per_100000"
        "|G1,Stroke (ICD-10 I60-I64),2019,Males,0–44,11,1.5"
        "|G1,Stroke (ICD-10 I60-I64),2019,Males,45+,23,2.5|G1,Stroke (ICD-10 I60-I64),2019,Males,Total,34,2.1",
        34,
    ),
    "Census age codes": (CENSUS, 327, POPULATION | {"keep": {"AGEGRP": [0]}}),
    "Census age codes, added up": (CENSUS, 327, POPULATION | {"keep": {"AGEGRP": [1, 2, 3]}, "add_over": ["AGEGRP"]}),
    "'of which'": ("Cause,Deaths|Cancer,71|of which: lung,23|Stroke,11", 82, {"add_over": ["Cause"]}),
    "shares near 1": ("Area,Share|A,0.98|B,1", 1.98, SHARES),
    "an area's type beside it": ("Area,Area type,Rate|A,County,1.5|B,City,2.5", 4, INDICATOR),
    "a sex ratio is no sex": ("Area,Sex ratio,Median age,Deaths|A,98,41,11|B,102,39,23", 34),
}

ASKED = {
    "a province's namesake": "Province,Municipality,Deaths|Utrecht,Utrecht,50|Utrecht,Zeist,23|Utrecht,Baarn,9",
    "groups that overlap": "Race,Deaths|White,710|Black,230|Hispanic,110|All races,940",
    "an unknown group of countries": "Country,Deaths|France,110|Peru,230|Chad,71|Japan,95|G7,260|World,600",
    "a nation a little over its parts": "Area,Deaths|Ruritania,1010|A,110|B,230|C,410|D,245",
    "a nation beside a few parts": "Area,Deaths|England,1000|Leeds,110|York,23",
    "a region with the same name": "Area,Deaths|North,34|North,11|South,23",
    "sex 0 is everyone": "sex,deaths|0,34|1,11|2,23",
    "sex 9 is everyone": "sex,deaths|9,34|1,11|2,23",
    "age 999 is everyone": "age,deaths|0,11|5,23|10,71|999,105",
    "age 99 is everyone": "age,deaths|0,11|5,23|10,71|99,105",
    "year 9999 is every year": "year,deaths|2018,11|2019,23|9999,34",
    "a year beside its quarters": "Period,Deaths|2019,110|2019 Q1,11|2019 Q2,23|2019 Q3,71|2019 Q4,5",
    "a whole among coded causes": "Cause,Deaths|Stroke (I60-I69),11|Falls (W00-W19),23|Everything,34",
    "a count by year that is a rate": "Area,Deaths|A,11.4|B,23.7|Total,17.2",
    "a rate in rows, with a total": "Sex,Value|Male,110|Female,230|Persons,171",
    "a rate that only a unit tells": "Area,Unit,Value|A,per 100 000 inhabitants,11|B,per 100 000 inhabitants,23",
    "Eurostat's rate": "geo,unit,OBS_VALUE|AT,RT,11.5|BE,RT,23.1",
    "a rate beside a year": "Area,Rate 2018,Rate 2019|A,11,12|B,23,24",
    "a population for a count": "Area,Population|A,1100|B,2300",
    "thousands": "Area,Deaths (thousands)|A,11|B,23",
    "thousands, in figures": "Area,Deaths ('000)|A,11|B,23",
    "a running total": "Year,Cumulative deaths|2018,11|2019,34",
    "two spellings of one sex": "Sex,Deaths|Male,11|M,11|Female,23",
    "two spellings of one band": "Age,Deaths|0-4,11|5+,23|5 and over,20",
    "scenarios": "Area,Variant,Deaths|A,Low,11|A,High,23|B,Low,5|B,High,9",
    "one column": "Deaths|11|23",
    "no figures": "Area,Sex|A,Male|B,Female",
    "bands that cannot be made to fit": "Age,Deaths|0-19,11|15-44,23|45+,71",
}


@pytest.mark.parametrize("name", SETTLED)
def test_settled(name, tidied):
    lines, total, *keywords = SETTLED[name]
    result = tidied(lines, **dict(*keywords))
    assert [question.text for question in result.questions] == []
    assert result.frame.select_dtypes(float).iloc[:, 0].sum() == pytest.approx(total)


@pytest.mark.parametrize("name", ASKED)
def test_asked(name, tidied):
    result = tidied(ASKED[name])
    assert result.questions, (result.summary, result.frame["count"].sum(), result.cautions)
    assert result.frame is None


CHANGES = {
    "as pandas reads it": lambda frame: frame,
    "nullable": lambda frame: frame.convert_dtypes(),
    "arrow": lambda frame: frame.convert_dtypes(dtype_backend="pyarrow"),
    "categorical": lambda frame: frame.astype("category"),
    "objects": lambda frame: frame.astype(object),
    "text": lambda frame: frame.astype("str"),
    "one index for all": lambda frame: frame.set_axis([7] * len(frame)),
    "labels in the index": lambda frame: frame.set_index(["Sex", "Year"]),
    "saved with its index": lambda frame: frame.reset_index(names="Unnamed: 0"),
}


@pytest.mark.parametrize("change", CHANGES)
@pytest.mark.parametrize("wide", [False, True])
def test_any_types(change, wide):
    figures = "0-64,65+" if wide else "Deaths,Population"
    lines = f"Sex,Year,{figures}|Male,2018,11,100|Male,2019,,200|Female,2018,23,300|Female,2019,9,400|Total,2018,34,400"
    frame = CHANGES[change](pd.read_csv(io.StringIO(lines.replace("|", "\n"))))
    before = frame.copy()
    result = tidy(frame, kind="outcomes")
    assert result.frame["count"].sum() == (1043 if wide else 43)
    assert result.frame["count"].isna().sum() == 1
    assert set(result.frame["sex"]) == {"Male", "Female"}
    pd.testing.assert_frame_equal(frame, before)


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"kind": "deaths"}, "kind"),
        ({"columns": {"colour": "Sex"}}, "no role 'colour'"),
        ({"columns": {"count": "Dead"}}, "no column 'Dead'"),
        ({"columns": {"sex": "Gender"}}, "no column 'Gender'"),
        ({"columns": {"sex": "Deaths", "count": "Deaths"}}, "more than one role"),
        ({"keep": {"Year": [2019]}}, "no column 'Year'"),
        ({"keep": {"Deaths": [11]}, "columns": {"count": "Deaths"}}, "holds figures"),
        ({"keep": ["Sex"]}, "keep must"),
        ({"for_lookup": True}, "counted twice"),
    ],
)
def test_refusals(tidied, keywords, message):
    with pytest.raises(InputError, match=message):
        tidied("Sex,Deaths|Male,11|Female,23", **keywords)


def test_a_county_is_left_out_only_for_its_own_districts(tidied):
    result = tidied("Area code,Deaths|E10000017,900|E10000016,800|E07000117,11|E07000118,23|E06000001,71")
    assert result.questions or "hold only" in " ".join(result.cautions)


def test_a_nation_stays_when_no_part_of_it_is_given_in_a_period(tidied):
    result = tidied("Area code,Year,Deaths|E92000001,2018,30|E92000001,2019,34|E06000001,2019,11|E06000002,2019,23")
    assert result.questions or result.cautions


def test_limits_of_another_figure_are_not_used(tidied):
    result = tidied(
        "Area,Crude rate,Adjusted rate,Lower,Upper|A,20,21,18,24|B,30,29,26,33",
        "indicator",
        columns={"value": "Crude rate"},
    )
    assert "lower" not in result.frame


def test_populations_add_over_people_but_not_over_events(tidied):
    lines = "Area,{},Deaths,Population|A,x,11,100|A,y,23,100|B,x,5,300|B,y,9,300"
    for heading, people in (("Place of death", 400), ("Year", 800), ("Sex", 800), ("Cause", 400)):
        assert tidied(lines.format(heading), add_over=[heading]).frame["population"].sum() == people


def test_a_population_is_not_multiplied_by_months(tidied):
    lines = "Year,Month,Deaths,Population|2019,January,11,100|2019,February,23,101|2019,March,9,102"
    result = tidied(lines, add_over=["Month"])
    assert result.frame["population"].sum() < 110 or result.cautions
