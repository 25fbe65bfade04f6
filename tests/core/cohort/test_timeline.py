import numpy as np
import pandas as pd
import pytest

from core import InputError, cohort


@pytest.fixture
def dated():
    dates = {
        "born": ["1960-01-01", "1950-06-01"],
        "began": ["2000-01-01", "2000-06-01"],
        "ended": ["2004-01-01", "2000-06-15"],
    }
    return pd.DataFrame({name: pd.to_datetime(values) for name, values in dates.items()}).assign(status=[1, 0])


@pytest.fixture
def strokes():
    return pd.DataFrame(
        {"end": [10, 20, 30, 40], "death": [1, 1, 0, 1], "when": [4, 20, 30, np.nan], "stroke": [1, 1, 0, 0]}
    )


def test_dates_count_from_the_origin(dated):
    line = cohort.timeline(dated, time="ended", status="status", origin="began", scale="weeks")
    assert line.entry is None
    assert line.exit.tolist() == pytest.approx([1461 / 7, 2])


def test_a_date_of_birth_and_an_age_give_the_same_age_scale(dated):
    by_date = cohort.timeline(dated[:1], time="ended", status="status", origin="began", age="born")
    table = pd.DataFrame({"months": [48], "age": [40], "status": [1]})
    by_age = cohort.timeline(table, time="months", status="status", unit="months", age="age")
    for line in (by_date, by_age):
        assert (line.entry[0], line.exit[0]) == pytest.approx((40, 44))


def test_follow_up_ends_at_the_first_event_and_a_tie_is_reported(strokes):
    line = cohort.timeline(strokes, time="end", status="death", scale="days", other_events={"when": "stroke"})
    assert line.exit.tolist() == [4, 20, 30, 40]
    assert line.status.tolist() == ["stroke", "stroke", "no death", "death"]
    assert "row 2" in line.notes[0]


def test_without_a_yes_or_no_column_any_time_is_an_event(strokes):
    line = cohort.timeline(strokes, time="end", status="death", other_events={"when": None})
    assert line.status.tolist() == ["when", "when", "when", "death"]


@pytest.mark.parametrize(
    ("column", "value", "message"),
    [
        ("end", -1, "'end' has -1 in row 1. A time cannot be negative"),
        ("when", 11, "'when' has 11 in row 1. That is after follow-up ends"),
        ("when", np.nan, "'when' has no value in row 1"),
        ("stroke", 9, "'stroke' has 9 in row 1"),
    ],
)
def test_a_bad_row_is_named_unless_it_is_filtered_out(strokes, column, value, message):
    strokes.loc[0, column] = value
    options = {"time": "end", "status": "death", "other_events": {"when": "stroke"}, "scale": "days"}
    with pytest.raises(InputError, match=message):
        cohort.timeline(strokes, **options)
    assert cohort.timeline(strokes, subset=strokes.index > 0, **options).exit[1:].tolist() == [20, 30, 40]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"time": "began", "origin": "ended"}, "'began' is before 'ended' in rows 1, 2"),
        ({"time": "ended"}, "Choose a column of the dates when follow-up began"),
        ({"time": "began", "entry": "ended", "origin": "born"}, "That is before 'ended'"),
        ({"time": "ended", "entry": "status", "origin": "born"}, "holds dates and the other does not"),
        ({"time": "ended", "origin": "began", "age": "ended"}, "an age under 0 or over 125 in rows 1, 2"),
    ],
)
def test_dates_that_cannot_be_right(dated, options, message):
    with pytest.raises(InputError, match=message):
        cohort.timeline(dated, status="status", **options)


def test_rows_after_a_first_event_are_found_in_any_order():
    kept = cohort.until_first_event(person=list("abaab"), time=[9, 5, 2, 4, 7], is_event=[1, 0, 0, 1, 0])
    assert kept.tolist() == [False, True, True, True, True]


def test_a_steady_start_waits_for_ten_at_risk_in_every_stratum():
    entry = np.r_[0, np.arange(5, 17), 20, 21]
    exit_ = np.r_[2, np.full(14, 30)]
    assert cohort.steady_start(entry=entry[:13], exit=exit_[:13]) == 14
    assert cohort.steady_start(entry=entry, exit=exit_, strata=[0] * 13 + [1] * 2) == 21


def test_curves_from_a_start_are_conditional_on_reaching_it():
    table = pd.DataFrame({"time": [1, 2, 3, 4, 5], "event": [1, 1, 1, 0, 1]})
    assert cohort.describe(table, time="time", event="event", start=2).at([3])["survival"][0] == pytest.approx(2 / 3)
