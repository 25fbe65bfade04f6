import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from core import InputError, cohort

CURVES = ["survival", "hazard", "incidence"]
ERRORS = [f"{name}_se" for name in CURVES]


def describe(data, **options):
    return cohort.describe(data, time="time", event="status", **options)


@pytest.fixture
def pbc3(read_shared):
    return read_shared("test-data/cohort/pbc3.csv").rename(columns={"days": "time"})


@pytest.fixture
def tied(rng):
    entry = rng.integers(0, 4, 60) * rng.integers(2, size=60)
    columns = {"entry": entry, "time": entry + rng.integers(1, 9, 60), "status": rng.integers(3, size=60)}
    return pd.DataFrame({**columns, "arm": rng.choice(list("abc"), 60), "w": rng.uniform(0.5, 2, 60), "id": range(60)})


def test_pbc3_curves_and_log_rank(pbc3, printed):
    either = describe(pbc3, cause=None).at(1460).iloc[0]
    assert either[["survival", "survival_se", "hazard"]].tolist() == [
        printed(each) for each in ("0.631990", "0.035921", "0.457087")
    ]
    for cause, value, se in [(1, "0.129404", "0.024891"), (2, "0.238605", "0.030358")]:
        found = describe(pbc3, cause=cause).at(1460).iloc[0]
        assert (found["incidence"], found["incidence_se"]) == (printed(value), printed(se))
    assert describe(pbc3, cause=[1, 2], by="tment").log_rank.statistic == printed("0.07708")


@pytest.mark.parametrize("grid", [[6], [1, 2, 3, 4, 5, 6], [0.5, 4.5, 6], np.linspace(0, 6, 101)])
def test_incidence_does_not_depend_on_the_reporting_grid(grid):
    data = pd.DataFrame({"time": range(1, 7), "status": [0, 1, 1, 2, 2, 0]})
    assert describe(data, cause=2).at(grid)["incidence"].iloc[-1] == pytest.approx(0.4)


def test_tied_events_and_a_censoring_worked_by_hand():
    # At 2, five are at risk, the censored one included: two have the event. At 3 one of two has the competing event.
    data = pd.DataFrame({"time": [1, 2, 2, 2, 3, 4], "status": [1, 1, 1, 0, 2, 1], "arm": list("aabbab")})
    found = describe(data)
    curves = found.curves
    assert curves[["time", "at_risk", "events"]].T.to_numpy().tolist() == [
        [0, 1, 2, 3, 4],
        [6, 6, 5, 2, 1],
        [0, 1, 2, 0, 1],
    ]
    assert_allclose(curves["survival"], [1, 5 / 6, 1 / 2, 1 / 2, 0])
    assert_allclose(curves["hazard"], np.cumsum([0, 1 / 6, 2 / 5, 0, 1]))
    assert_allclose(curves["incidence"], [0, 1 / 6, 1 / 2, 1 / 2, 3 / 4])
    assert_allclose(curves["overstatement"], [0, 0, 0, 0, 1 / 4], atol=1e-15)
    assert_allclose(curves.loc[2, ERRORS].tolist(), np.sqrt([(1 / 30 + 2 / 15) / 4, 1 / 36 + 2 / 25, 1 / 24]))
    assert_allclose(found.log_log()["value"], np.log(-np.log([5 / 6, 1 / 2])))
    assert found.groups.iloc[0].tolist() == [6, 6, 4, 1, 14, 4]
    # Arm a has 2 events and expects 1/2 + 4/5, with variance 1/4 + 9/25.
    assert describe(data, by="arm").log_rank.statistic == pytest.approx(0.7**2 / 0.61)


def test_weighted_errors_are_the_numerical_jackknife(tied):
    def curves(weights):
        return describe(tied.assign(w=weights), entry="entry", weights="w").at([1, 3, 6, 9])

    found, step = curves(tied["w"]), 1e-7
    slopes = [
        (curves(tied["w"] * (1 + step * (tied["id"] == row)))[CURVES] - found[CURVES]) / step for row in range(60)
    ]
    assert_allclose(found[ERRORS], np.sqrt(np.square(slopes).sum(axis=0)), rtol=1e-5)


@pytest.mark.parametrize("weights", [None, "w"])
def test_splitting_shuffling_and_rescaling_change_nothing(tied, weights):
    middle = (tied["entry"] + tied["time"]) / 2
    split = pd.concat([tied.assign(time=middle, status=0), tied.assign(entry=middle)]).sample(frac=1, random_state=1)
    split[["entry", "time"]] /= 365.25
    whole, parts = (describe(each, entry="entry", person="id", by="arm", weights=weights) for each in (tied, split))
    assert_allclose(parts.curves.iloc[:, 2:], whole.curves.iloc[:, 2:], atol=1e-7)
    assert (parts.log_rank.statistic, parts.log_rank.df) == (pytest.approx(whole.log_rank.statistic), 2)


def test_whole_weights_count_people(tied):
    tied["w"] = tied["id"] % 3 + 1
    counted, repeated = (
        describe(tied, by="arm", weights="w"),
        describe(tied.loc[tied.index.repeat(tied["w"])], by="arm"),
    )
    pd.testing.assert_frame_equal(counted.curves, repeated.curves)
    assert counted.log_rank.statistic == pytest.approx(repeated.log_rank.statistic)


def test_an_event_at_zero_a_group_without_events_and_times_past_follow_up():
    data = pd.DataFrame({"time": [0, 2, 3, 5], "status": [1, 0, 0, 0], "arm": list("aabb")})
    found = describe(data, by="arm").at([0, 4])
    assert_allclose(found["survival"], [0.5, np.nan, 1, 1])
    assert found["at_risk"].tolist() == [2, 0, 2, 1]


def test_groups_never_at_risk_together_have_no_test():
    data = pd.DataFrame({"entry": [0, 0, 5, 5], "time": [1, 2, 6, 7], "status": [1, 0, 1, 0], "arm": list("aabb")})
    found = describe(data, by="arm", entry="entry")
    assert found.log_rank is None
    assert "no log-rank test" in found.notes[0]
    assert found.curves["at_risk"].tolist() == [2, 2, 1, 2, 2, 1]


def test_repeated_events_are_flagged():
    data = pd.DataFrame({"entry": [0, 1, 0], "time": [1, 2, 3], "status": [1, 1, 0], "id": [1, 1, 2]})
    assert "not risks" in describe(data, entry="entry", person="id").cautions[-1]


def test_bad_input(tied):
    with pytest.raises(InputError, match="'w' has 60 different values"):
        describe(tied, by="w")
    with pytest.raises(InputError, match="no events with code 7"):
        describe(tied, cause=7)
    for times in ([], [-1], ["soon"], [np.nan]):
        with pytest.raises(InputError, match="time"):
            describe(tied).at(times)
