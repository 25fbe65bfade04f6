import re

import numpy as np
import pandas as pd
import pytest

from core import InputError, cohort, datasets

MODEL = {"time": "time", "event": "event", "covariates": ["x"]}
SPELLS = {"entry": "tstart", "time": "tstop", "event": "status", "person": "id", "covariates": ["treat"]}
TABLE = pd.DataFrame(
    {
        "id": range(12),
        "entry": 0.0,
        "time": np.arange(1.0, 13),
        "event": [1, 1, 0, 1, 2, 1, 1, 0, 1, 1, 1, 0],
        "x": [3.0, 1, 4, 1, 5, 9, 2, 6, 5, 3, 5, 8],
        "group": list("abbaabbaabab"),
        "weight": 1.5,
    }
)


def third(column, value):
    return {column: [value if row == 2 else each for row, each in enumerate(TABLE[column])]}


def fit(changes, **options):
    return cohort.fit_cox(TABLE.assign(**changes), **MODEL | options)


@pytest.mark.parametrize(
    ("changes", "options", "message"),
    [
        ({}, {"time": "days"}, "There is no column 'days'"),
        (third("time", -1), {}, "Column 'time' has -1 in row 3. A time cannot be negative"),
        (third("time", -1), {"subset": TABLE["id"] > 0}, "in row 3."),
        (third("entry", -1), {"entry": "entry"}, "Column 'entry' has -1 in row 3"),
        (third("time", "soon"), {}, "Column 'time' has 'soon' in row 3"),
        (third("time", np.inf), {}, "Column 'time' has inf in row 3"),
        ({"time": pd.Timestamp("2020-01-01")}, {}, "holds dates or durations"),
        (third("entry", 4), {"entry": "entry"}, "in row 3. That is before 'entry'"),
        (third("event", 0.5), {}, "has 0.5 in row 3. Code each row with a whole number"),
        (third("event", -1), {}, "has -1 in row 3. Code each row"),
        (third("event", "dead"), {}, "has 'dead' in row 3. Code each row"),
        (third("weight", -2), {"weights": "weight"}, "in row 3. A weight cannot be negative"),
        (third("x", np.inf), {}, "Column 'x' has inf in row 3"),
        ({"x": pd.Timestamp("2020-01-01")}, {}, "Column 'x' holds dates"),
        (third("id", 0), {"person": "id", "entry": "entry"}, "overlapping times in rows 1, 3. Each of"),
        (third("id", 0), {"person": "id"}, "overlapping times in rows 1, 3. With several rows"),
        ({}, {"subset": TABLE["id"] < 0}, "There are no rows to analyse"),
        ({"x": np.nan}, {}, "No rows are left to analyse. Left out 12 rows with a missing value"),
        ({"event": 0}, {"cause": None}, "There are no events in the rows used: column 'event' holds only 0"),
        ({}, {"cause": 3}, "no events with code 3 in the rows used: column 'event' holds only 0, 1, 2"),
        *[({}, {"cause": cause}, "cause must be one or more event codes") for cause in (0, [], "death")],
        ({}, {"ties": "exact"}, "ties must be one of 'efron', 'breslow'"),
        ({}, {"level": 95}, "level must be from 0 to 1"),
        ({}, {"covariates": []}, "needs at least one covariate"),
        ({}, {"covariates": ["x", "x"]}, "'x' is among the covariates twice"),
        ({}, {"logs": ["group"]}, "logs names 'group', but the covariates are 'x'"),
        ({}, {"references": {"group": "a"}}, "references names 'group'"),
        ({}, {"covariates": ["group"], "references": {"group": "c"}}, "Nobody in column 'group'"),
        ({}, {"covariates": ["group"], "logs": ["group"]}, "holds groups, not numbers"),
        (third("x", 0), {"logs": ["x"], "subset": TABLE["id"] > 0}, "'x' is zero or negative in row 3"),
        ({}, {"logs": ["x"], "references": {"x": 0}}, "must be above 0 to have a logarithm"),
        ({"x": 2}, {}, "Column 'x' is 2 for everyone"),
        ({}, {"covariates": ["x", "group"], "strata": "group"}, "'group: b' is constant among those at risk at each"),
        ({"x": 0.1 + 0.7 * (TABLE["group"] == "a")}, {"strata": "group"}, "within each stratum of 'group'"),
        ({"y": 0.1 * TABLE["x"] + 7}, {"covariates": ["x", "group", "y"]}, "'y' can be worked out from 'x' (they"),
        (
            {"y": TABLE["x"] + (TABLE["group"] == "a")},
            {"covariates": ["x", "y"], "strata": "group"},
            "'y' can be worked out from 'x' within each stratum of 'group'",
        ),
        (third("group", "c"), {"covariates": ["x", "group"]}, "The hazard ratio for 'group: c' cannot be estimated"),
        ({"x": -TABLE["time"]}, {}, "'x' cannot be estimated: the coefficient runs off to infinity"),
        ({"site": 1}, {"cluster": "site"}, "needs at least two clusters"),
    ],
)
def test_refusals(changes, options, message):
    with pytest.raises(InputError, match=re.escape(message)):
        fit(changes, **options)


@pytest.mark.parametrize(
    ("changes", "options", "note"),
    [
        (third("x", None), {}, "Left out 1 row with a missing value (row 3): 1 in 'x'."),
        (third("group", None), {"strata": "group"}, "(row 3): 1 in 'group'."),
        (third("weight", 0), {"weights": "weight"}, "Left out 1 row with a weight of 0 in 'weight' (row 3)."),
        (third("entry", 3 + 1e-14), {"entry": "entry"}, "no time at risk, as 'entry' equals 'time' (row 3)."),
        (third("entry", 3) | third("event", 1), {"entry": "entry"}, "1 of them ended in an event."),
    ],
)
def test_rows_left_out_are_reported(changes, options, note):
    result = fit(changes, **options)
    assert note in result.notes[0]
    pd.testing.assert_frame_equal(result.coefficients, fit({}, **options, subset=TABLE["id"] != 2).coefficients)


def test_rows_outside_the_subset_are_not_checked():
    assert fit(third("time", -1) | third("x", None) | third("event", "?"), subset=TABLE["id"] != 2).notes == ()


def test_an_event_at_time_zero_counts():
    result = fit({"time": TABLE["time"] - 1})
    pd.testing.assert_frame_equal(result.coefficients, fit({}).coefficients)
    with pytest.raises(InputError, match="An event at time 0 has no logarithm"):
        result.proportionality("log")


def test_checks_refuse_unknown_choices():
    with pytest.raises(InputError, match="scale must be one of"):
        fit({}).proportionality("weeks")
    with pytest.raises(InputError, match="column must be one of 'x'"):
        fit({}).martingale_trend("group")


def test_one_event_time_cannot_show_a_trend():
    result = fit({"time": 1})
    assert result.proportionality()["p"].isna().all()
    assert np.isfinite(result.schoenfeld()["smooth"]).all()


def test_a_reference_for_a_number_is_explained():
    assert "holds numbers" in fit({}, references={"x": 5}).notes[0]


@pytest.mark.parametrize(
    ("changes", "options", "caution"),
    [
        ({}, {}, "1 hazard ratio from 8 events"),
        ({}, {"covariates": ["group"]}, "Group 'a' of 'group' has only 4 events"),
        ({}, {"cluster": "group"}, "only 2 clusters"),
        ({"entry": [0] * 11 + [1], "id": [*range(11), 0], "event": 1}, {"entry": "entry", "person": "id"}, "than one"),
    ],
)
def test_cautions(changes, options, caution):
    assert caution in " ".join(fit(changes, **options).cautions)


@pytest.mark.parametrize("rows", [30, 3000])
@pytest.mark.parametrize("entry", [None, "entry"])
@pytest.mark.parametrize("kind", ["no events", "all first", "ordered"])
def test_infinite_coefficients_are_refused_at_any_size(rng, rows, entry, kind):
    time, event = rng.exponential(size=rows), rng.random(rows) < 0.7
    flag = {"no events": ~event & (time > 0.3), "all first": time < 0.5, "ordered": time}[kind]
    table = pd.DataFrame({"time": time, "entry": time / 3, "event": event, "x": rng.normal(size=rows), "flag": flag})
    with pytest.raises(InputError, match=r"'flag'.* (cannot be estimated|is constant)"):
        cohort.fit_cox(table, **MODEL | {"covariates": ["x", "flag"]}, entry=entry)


def test_a_wild_value_or_a_huge_effect_is_still_finite(rng):
    x = rng.normal(size=500)
    table = pd.DataFrame({"time": rng.exponential(np.exp(-3 * x)), "event": 1, "x": x})
    expected = cohort.fit_cox(table, **MODEL).coefficients.loc["x", "estimate"]
    assert expected == pytest.approx(3, abs=0.3)
    table.loc[500] = [table["time"].max(), 0, -99_999]
    assert cohort.fit_cox(table, **MODEL).coefficients.loc["x", "estimate"] == pytest.approx(expected)


def test_one_cause_failing_spares_the_others():
    result = cohort.fit_causes(TABLE, **MODEL, causes={"first": 1, "absent": 9})
    assert list(result.fits) == ["first"]
    assert "no events with code 9" in result.failures["absent"]
    with pytest.raises(InputError, match="causes must give each cause's name and code"):
        cohort.fit_causes(TABLE, **MODEL, causes=[1, 2])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"person": None}, "need a column that identifies the person"),
        ({"episodes": 1.5}, "episodes must be a whole number"),
        ({"episodes": -1}, "episodes must be at least 0"),
        ({"episode": "status"}, "Number each person's episodes 1, 2, 3"),
        ({"person": "center"}, "overlapping times"),
    ],
)
def test_recurrent_refusals(options, message):
    with pytest.raises(InputError, match=message):
        cohort.recurrent_events(datasets.cgd().frame, **SPELLS | options)


def test_an_episode_that_cannot_be_fitted_says_why():
    result = cohort.recurrent_events(datasets.cgd().frame, **SPELLS, episodes=20)
    failed = result.table["problem"].notna()
    assert failed.equals(result.table["estimate"].isna())
    assert not failed[result.table["model"].isin(["Episode 1", "Andersen-Gill"])].any()
    assert "There are no events in this episode." in result.table["problem"].tolist()
    assert "Episode 3" in result.cautions[0]


def test_recurrent_models_without_a_recurrence():
    result = cohort.recurrent_events(TABLE, **MODEL, entry="entry", person="id")
    assert "Nobody has more than one event" in result.cautions[-1]
