"""The fit against its definition written as loops, what must not change it, and how often its intervals cover."""

import tracemalloc

import numpy as np
import pandas as pd
import pytest

from core import Estimate, cohort, datasets
from core.cohort import _sorted_sets

MODEL = {"time": "time", "event": "event", "covariates": ["x", "group"]}
EVERYTHING = MODEL | {"entry": "entry", "strata": "site", "weights": "weight", "person": "id"}
SPELLS = {"entry": "tstart", "time": "tstop", "event": "status", "person": "id", "covariates": ["treat", "age"]}


def simulate(rng, rows=150, sites=3):
    x, entry = rng.normal(size=rows), rng.integers(6, size=rows)
    return pd.DataFrame(
        {
            "id": range(rows),
            "x": x,
            "group": rng.choice(list("abc"), rows),
            "site": rng.integers(sites, size=rows),
            "weight": rng.uniform(0.5, 2, rows),
            "entry": entry,
            "time": entry + np.ceil(rng.exponential(8 * np.exp(-0.5 * x))),
            "event": rng.choice(3, rows, p=[0.2, 0.6, 0.2]),
        }
    )


@pytest.fixture
def table(rng):
    return simulate(rng)


def summary(fit):
    parts = fit.coefficients[["estimate", "se"]], fit.tests["statistic"][1:], fit.proportionality()["statistic"]
    return np.concatenate([part.to_numpy().ravel() for part in parts])


def assert_same(left, right):
    assert summary(left) == pytest.approx(summary(right), rel=1e-6)


def looped_likelihood(table, beta, ties):
    predictor = np.column_stack([table["x"], table["group"] == "b", table["group"] == "c"]) @ beta
    entry, time, site, weight, event = table[["entry", "time", "site", "weight", "event"]].to_numpy().T
    risk, total = weight * np.exp(predictor), 0
    for stratum, moment in set(zip(site[event == 1], time[event == 1], strict=True)):
        present = (site == stratum) & (entry < moment) & (moment <= time)
        failed = present & (time == moment) & (event == 1)
        total += weight[failed] @ predictor[failed]
        for share in np.arange(failed.sum()) / failed.sum() * (ties == "efron"):
            total -= weight[failed].mean() * np.log(risk[present].sum() - share * risk[failed].sum())
    return total


@pytest.mark.parametrize("ties", ["efron", "breslow"])
@pytest.mark.parametrize("sites", [1, 3, 40])
@pytest.mark.parametrize("delayed", [True, False])
def test_the_fit_maximises_the_likelihood_written_as_loops(rng, ties, sites, delayed):
    table = simulate(rng, sites=sites)
    table["entry"] *= delayed
    fit = cohort.fit_cox(table, **EVERYTHING | {"entry": "entry" if delayed else None}, ties=ties)
    beta, steps = fit.coefficients["estimate"].to_numpy(), 1e-4 * np.eye(3)
    top = looped_likelihood(table, beta, ties)
    up, down = (np.array([looped_likelihood(table, beta + sign * step, ties) for step in steps]) for sign in (1, -1))
    assert fit.log_likelihood == pytest.approx(top, rel=1e-12)
    assert (up - down) / 2e-4 == pytest.approx(0, abs=1e-6)
    assert (2 * top - up - down) / 1e-8 == pytest.approx(np.diag(np.linalg.inv(fit._fit.covariance)), rel=1e-4)


def test_the_robust_variance_is_the_infinitesimal_jackknife(table):
    table["clinic"] = table["id"] % 8
    fit = cohort.fit_cox(table, **EVERYTHING, cluster="clinic", ties="breslow")
    changes = []
    for clinic in range(8):
        nudged = table.assign(weight=table["weight"] * (1 + 1e-4 * (table["clinic"] == clinic)))
        changes.append(cohort.fit_cox(nudged, **EVERYTHING, ties="breslow").coefficients["estimate"])
    influence = (np.array(changes) - fit.coefficients["estimate"].to_numpy()) / 1e-4
    assert fit.covariance.to_numpy() == pytest.approx(influence.T @ influence, abs=1e-5)


@pytest.mark.parametrize("model", [MODEL, EVERYTHING])
def test_row_order_and_index(table, model):
    shuffled = table.sample(frac=1, random_state=1)
    fit, other = cohort.fit_cox(table, **model), cohort.fit_cox(shuffled, **model)
    assert_same(fit, other)
    assert_same(fit, cohort.fit_cox(shuffled.set_axis([0] * len(table)), **model))
    pd.testing.assert_frame_equal(fit.martingale(), other.martingale().sort_index())


@pytest.mark.parametrize("unit", [1e-9, 1 / 365.25, 1e9])
def test_time_units_and_rounding_error(table, rng, unit):
    offset = rng.uniform(40, 80, len(table))
    noisy = table.assign(**{name: ((table[name] + 1 + offset) - offset) * unit for name in ("entry", "time")})
    assert_same(cohort.fit_cox(table, **EVERYTHING), cohort.fit_cox(noisy, **EVERYTHING))


@pytest.mark.parametrize("scale", [1e-9, 1e9])
def test_covariate_units_and_offsets_between_strata(table, scale):
    moved = table.assign(x=(table["x"] + 1e5 * table["site"]) * scale)
    fit, other = cohort.fit_cox(table, **EVERYTHING), cohort.fit_cox(moved, **EVERYTHING)
    assert other.coefficients.loc["x", "estimate"] * scale == pytest.approx(fit.coefficients.loc["x", "estimate"])
    assert other.coefficients["p"].tolist() == pytest.approx(fit.coefficients["p"].tolist())


def test_labels(table):
    renamed = table.assign(
        group=table["group"].map({"a": "z", "b": "m", "c": "n"}),
        site=table["site"].map({0: "west", 1: "east", 2: "north"}),
        event=table["event"].map({0: 0, 1: 7, 2: 1}),
        id="p" + table["id"].astype(str),
    )
    fit = cohort.fit_cox(table, **EVERYTHING)
    assert_same(fit, cohort.fit_cox(renamed, **EVERYTHING, cause=7, references={"group": "z"}))
    assert_same(fit, cohort.fit_cox(table.assign(event=table["event"] == 1).convert_dtypes(), **EVERYTHING))


def split(table, entry, time, event):
    cut = (table[entry] + table[time]) // 2
    return pd.concat([table.assign(**{entry: cut}), table.assign(**{time: cut, event: 0})[cut > table[entry]]])


def test_splitting_rows(table):
    fit, other = (cohort.fit_cox(each, **EVERYTHING) for each in (table, split(table, "entry", "time", "event")))
    assert_same(fit, other)
    assert other.rows > other.people == fit.people


def test_whole_weights_are_repeated_rows(table):
    table["count"] = 1 + table["id"] % 3
    fit = cohort.fit_cox(table, **MODEL, weights="count", ties="breslow")
    repeated = cohort.fit_cox(table.loc[table.index.repeat(table["count"])], **MODEL, ties="breslow")
    pd.testing.assert_frame_equal(fit.coefficients, repeated.coefficients)
    pd.testing.assert_frame_equal(fit.baseline(), repeated.baseline())
    assert "count of people" in fit.notes[0]


def test_the_units_of_sampling_weights(table):
    fit, other = (cohort.fit_cox(table.assign(weight=table["weight"] * each), **EVERYTHING) for each in (1, 1e4))
    assert_same(fit, other)
    assert fit.schoenfeld()["upper"].tolist() == pytest.approx(other.schoenfeld()["upper"].tolist())


@pytest.mark.parametrize("model", [MODEL, MODEL | {"strata": "site"}, EVERYTHING])
def test_the_paths_that_large_tables_take(rng, monkeypatch, model):
    table = simulate(rng, 500, sites=20)
    expected = summary(cohort.fit_cox(table, **model))
    monkeypatch.setattr(_sorted_sets, "BLOCK", 7)
    monkeypatch.setattr(_sorted_sets, "SHORT_STRATUM", 10)
    assert summary(cohort.fit_cox(table, **model)) == pytest.approx(expected)


def test_recurrent_models_survive_splitting_shuffling_and_new_units():
    table = datasets.cgd().frame
    changed = split(table, "tstart", "tstop", "status").sample(frac=1, random_state=1)
    changed[["tstart", "tstop"]] = changed[["tstart", "tstop"]] / 365.25
    expected = cohort.recurrent_events(table, **SPELLS, episode="enum").table
    pd.testing.assert_frame_equal(cohort.recurrent_events(changed, **SPELLS).table, expected)
    pd.testing.assert_frame_equal(cohort.recurrent_events(changed, **SPELLS, episode="enum").table, expected)


def test_a_row_with_a_missing_covariate_still_counts_as_an_earlier_episode():
    table = datasets.cgd().frame
    table["age"] = table["age"].mask(table.index == 0)
    derived, given = (cohort.recurrent_events(table, **SPELLS, episode=each).table for each in (None, "enum"))
    pd.testing.assert_frame_equal(derived, given)


def test_memory_is_linear_in_rows(rng):
    table = simulate(rng, 10_000).assign(time=lambda rows: rows["time"] + rng.random(len(rows)))
    tracemalloc.start()
    try:
        fit = cohort.fit_cox(table, **EVERYTHING)
        fit.column_tests(), fit.proportionality(), fit.schoenfeld(), fit.baseline(), fit.martingale_trend("x")
        assert tracemalloc.get_traced_memory()[1] < 2000 * len(table)
    finally:
        tracemalloc.stop()


def test_the_checks_find_a_fading_effect_and_a_curve(rng):
    x, z = rng.integers(2, size=1500), rng.normal(size=1500)
    time = (rng.exponential(size=1500) / np.exp(0.5 * z**2)) ** np.where(x, 2, 1)
    fit = cohort.fit_cox(pd.DataFrame({"time": time, "event": 1, "x": x, "z": z}), **MODEL | {"covariates": ["x", "z"]})
    assert fit.proportionality().loc["x", "p"] < 1e-6
    curve = fit.schoenfeld().query("term == 'x'")
    assert curve["lower"].iloc[0] > 0 > curve["upper"].iloc[-1]
    smooth = fit.martingale_trend("z")["smooth"]
    assert min(smooth.iloc[0], smooth.iloc[-1]) > 0.5 > 0 > smooth.iloc[750]


@pytest.mark.parametrize("clustered", [False, True])
def test_coverage_and_the_size_of_the_proportionality_test(rng, assert_covers, clustered):
    """Clustered: each person appears twice with a sampling weight, which a model-based variance would not survive."""
    estimates, rejected = [], []
    for _ in range(200):
        x, entry = rng.normal(size=300), rng.uniform(0, 0.5, 300)
        onset, end = rng.exponential(np.exp(-0.5 * x)), rng.uniform(0, 3, 300)
        table = pd.DataFrame({"x": x, "entry": entry, "time": entry + np.minimum(onset, end), "event": onset < end})
        options = {"cluster": "index", "weights": "weight"} if clustered else {}
        if clustered:
            table = pd.concat([table.assign(weight=rng.uniform(50, 150, 300))] * 2).reset_index()
        fit = cohort.fit_cox(table, time="time", event="event", entry="entry", covariates=["x"], **options)
        estimates.append(Estimate(*fit.coefficients.loc["x", ["hazard_ratio", "se", "lower", "upper"]], 0.95, "Cox"))
        rejected.append(fit.proportionality().loc["x", "p"] < 0.05)
    assert_covers(estimates, np.exp(0.5))
    assert np.mean(rejected) == pytest.approx(0.05, abs=3 * (0.05 * 0.95 / 200) ** 0.5)
