"""Titles, headings, footnotes and blank rows."""

import pytest

from core import InputError

BODY = "area,cases,rate\nLeeds,12,1.5\nYork,7,2.5\nHull,9,3.5\n"
EXPECTED = {"area": ["Leeds", "York", "Hull"], "cases": [12, 7, 9], "rate": [1.5, 2.5, 3.5]}


@pytest.mark.parametrize(
    "above",
    [
        "Deaths by area\n",
        "Deaths by area,,\n,,\n",
        "\n\nDeaths, by area\n",
        "Deaths, by area, England\n\n",
        "Deaths, by area, sex, age, and year\n",
        'Deaths\n"Date :","2018"\n"Sex :","All"\n\n',
        "# made on 1 May, by hand, twice\n",
        ",Outcomes,\n",
    ],
)
def test_titles_are_skipped(read, above):
    table = read(above + BODY)
    assert table.frame.to_dict("list") == EXPECTED
    assert "title row" in table.notes[0]


@pytest.mark.parametrize(
    "below",
    [
        "Source: registry\n",
        "Source: registry, 2020\n",
        ",,\nCounts are rounded,,\n",
        "* provisional,,\n",
        '"---"\n"Dataset: deaths"\n"Year"\n',
        "\n1. Rates are per 1000, by age, sex, area, and year\n",
        "\nLast updated:,2020\n",
        "Figures for small areas have been rounded.,,\n",
    ],
)
def test_footnotes_are_skipped(read, below):
    table = read(BODY + below)
    assert table.frame.to_dict("list") == EXPECTED
    assert "of footnotes, from row" in table.notes[0]


@pytest.mark.parametrize(
    "last", ["Bath,,", "Bath", "Bath,*,*", "\nBath,1,2", "\nBath,,", ",4,", "Bath,pending,pending"]
)
def test_a_last_row_with_little_in_it_is_data(read, last):
    assert len(read(f"{BODY}{last}\n").frame) == 4


def test_long_or_numbered_labels_are_not_footnotes(read):
    name = "Bath and North East Somerset Integrated Care Board"
    assert len(read(f"area,n\n{name} One,1\n{name} Two,\n").frame) == 2
    assert len(read("cause,risk\n1. Heart disease and stroke,high\n2. Cancer of the lung,low\n").frame) == 2


def test_notes_count_what_was_skipped(read):
    table = read("Deaths\n2020\n\narea,n\n\nLeeds,1\n,\nYork,2\narea,n\nHull,3\n\nNote: rounded\n")
    assert table.frame.n.tolist() == [1, 2, 3]
    assert table.notes == (
        "Skipped 2 title rows. The table starts on row 4.",
        "Skipped 1 row of footnotes, from row 12 ('Note: rounded').",
        "Skipped 2 blank rows.",
        "Skipped row 9, where the column headings are repeated.",
    )


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("Deaths\narea,2018,2019\nLeeds,1,2\nYork,3,5\n", ["area", "2018", "2019"]),
        ("area,0,1,2\nLeeds,9,8,4\nYork,3,5,1\n", ["area", "0", "1", "2"]),
        ("area,Male,Unknown\nLeeds,1,2\nYork,3,5\n", ["area", "Male", "Unknown"]),
        (",age\n0,40\n1,50\n", ["Column 1", "age"]),
        (" n ,n,n (2),,\n1,2,3,4,\n5,6,7,8,\n", ["n", "n (3)", "n (2)", "Column 4"]),
        ("area,Men,,Women,\n,n,%,n,%\nLeeds,1,2,3,4\nYork,5,6,7,8\n", ["area", "Men n", "Men %", "Women n", "Women %"]),
        ("Sex,All\nYear,2018\n\narea,n\nLeeds,1\nYork,2\n", ["area", "n"]),
        ("name,age,weight\n,(years),kg\nA,40,70\nB,50,80\n", ["name", "age", "weight"]),
        ("area,n,m\nLeeds,*,*\nYork,1,2\n", ["area", "n", "m"]),
        ("area,n\nLeeds,pending\nYork,1\n", ["area", "n"]),
        ("area,n,m\n\nLeeds,pending,pending\nYork,1,2\n", ["area", "n", "m"]),
        ("Leeds,1990\nYork,1985\n", ["Column 1", "Column 2"]),
        ("Leeds,12,1.5\nYork,7,2.5\n", ["Column 1", "Column 2", "Column 3"]),
    ],
)
def test_headings(read, text, names):
    frame = read(text).frame
    assert (list(frame.columns), len(frame)) == (names, 2)


def test_the_header_row_can_be_set(read):
    assert read("\nDetails,Counts,Rates\n" + BODY, header_row=3).frame.to_dict("list") == EXPECTED
    with pytest.raises(InputError, match="Row 9 is empty"):
        read(BODY, header_row=9)


def test_totals_are_kept_with_a_warning(read):
    table = read(BODY + "Total,28,\n")
    assert table.frame.cases.tolist() == [12, 7, 9, 28]
    assert table.notes == ("Kept the totals in row 5. Leave them out to avoid counting twice.",)
