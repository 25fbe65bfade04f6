"""Values from R's survival 3.5-3."""

import pytest

from core import cohort, datasets

ADJUSTED = ["tment", "alb", "bili", "sex", "age"]
BY_CAUSE = {
    (1, 2): "-0.51005 0.22338 -0.07132 0.02293 0.73783 0.07768 0.58615 0.26740 0.03073 0.01199",
    2: "-0.42049 0.26822 -0.06992 0.02906 0.69178 0.09303 0.48557 0.31943 0.07335 0.01621",
    1: "-0.67305 0.41318 -0.09400 0.03871 0.83213 0.14655 0.20378 0.56329 -0.04805 0.02138",
}
AFFECTIVE = {
    "Episode 1": "0.35516 0.24998 0.39913 0.24871",
    "Episode 2": "0.18895 0.26043 0.21654 0.25792",
    "Episode 3": "-0.11749 0.30051 -0.11142 0.28671",
    "Episode 4": "1.14997 0.35359 0.59638 0.31830",
    "Andersen-Gill": "0.36593 0.09448 0.12555 0.09445",
    "Prentice-Williams-Peterson": "0.24182 0.11212 0.02781 0.10040",
}
SPELLS = {"entry": "tstart", "time": "tstop", "event": "status"}


@pytest.fixture
def assert_prints(printed):
    def check(values, digits):
        assert values.to_numpy().ravel().tolist() == [printed(each) for each in digits.split()]

    return check


@pytest.fixture
def pbc(read_shared):
    return read_shared("test-data/cohort/pbc3.csv")


def either_event(table, covariates, **options):
    return cohort.fit_cox(table, time="days", event="status", cause=None, covariates=covariates, **options)


def test_treatment(pbc, assert_prints):
    assert_prints(either_event(pbc, ["tment"]).coefficients[["estimate", "se"]], "-0.05874 0.21092")
    assert_prints(either_event(pbc, ["tment"], strata="unit").coefficients[["estimate", "se"]], "-0.11165 0.21400")


def test_stage_as_a_factor(pbc, assert_prints):
    fit = either_event(pbc.astype({"stage": "Int64"}).astype({"stage": "category"}), ["stage"], references={"stage": 4})
    assert fit.rows == 291
    assert fit.coefficients[["column", "level", "reference"]].to_numpy().tolist() == [["stage", 2, 4], ["stage", 3, 4]]
    assert_prints(fit.coefficients[["estimate", "se"]], "-2.14774 0.32654 -0.98275 0.27699")
    assert_prints(fit.tests["statistic"], "56.65 46.94 61.99")
    assert_prints(fit.column_tests()[["likelihood_ratio", "wald", "score"]], "56.65 46.94 61.99")


def test_bilirubin(pbc, assert_prints):
    fit = either_event(pbc, ["bili"])
    assert_prints(fit.coefficients[["estimate", "se"]], "0.0093362 0.0008913")
    assert_prints(fit.tests["statistic"], "70.71 109.73 160.57")


def test_adjusted_models_by_cause(pbc, assert_prints):
    causes = {cause: cause for cause in BY_CAUSE}
    result = cohort.fit_causes(pbc, time="days", event="status", covariates=ADJUSTED, logs=["bili"], causes=causes)
    for cause, digits in BY_CAUSE.items():
        assert result.fits[cause].rows == 343
        assert result.fits[cause].coefficients.index[2] == "log2(bili)"
        assert_prints(result.fits[cause].coefficients[["estimate", "se"]], digits)


@pytest.mark.parametrize("episode", [None, "episode"])
def test_affective_episodes(read_shared, assert_prints, episode):
    spells = read_shared("test-data/cohort/affective.csv")
    roles = {"entry": "start", "time": "stop", "event": "status", "person": "id", "episode": episode}
    table = cohort.recurrent_events(
        spells, **roles, covariates=["bip"], ties="breslow", subset=spells["state"] == 0
    ).table
    assert table["model"].unique().tolist() == list(AFFECTIVE)
    assert_prints(table[["estimate", "se"]], " ".join(AFFECTIVE.values()))
    assert_prints(table.query("model == 'Andersen-Gill' and scale == 'total'")["robust_se"], "0.19550")


def test_wcgs(assert_prints):
    table, model = datasets.wcgs().frame, {"time": "days", "event": "chd", "covariates": ["smoker", "age", "type_a"]}
    breslow = cohort.fit_cox(table, **model, ties="breslow").coefficients[["estimate", "se"]]
    assert_prints(breslow, "0.574645 0.128618 0.068254 0.010771 0.754108 0.135809")
    assert_prints(cohort.fit_cox(table, **model).proportionality()["statistic"], "0.501796 0.994912 2.806144 3.990440")


@pytest.mark.parametrize(
    ("ties", "treatment", "model", "drift", "residuals"),
    [
        ("efron", "-1.204786 0.367313 0.249078", "18.61131 11.31726", "0.27398 3.81479 1.41552 5.62010", "0.795545"),
        ("breslow", "-1.204859 0.367115 0.249077", "18.65474 11.33398", "0.27369 3.81076 1.42726 5.62691", "0.795476"),
    ],
)
def test_every_option_at_once(assert_prints, ties, treatment, model, drift, residuals):
    table = datasets.cgd().frame.assign(w=lambda rows: 0.5 + rows["id"] % 4 / 2)
    options = {"logs": ["weight"], "strata": "inherit", "weights": "w", "cluster": "id", "ties": ties}
    fit = cohort.fit_cox(table, **SPELLS, covariates=["treat", "hos.cat", "weight"], **options)
    assert_prints(fit.coefficients[["estimate", "se", "model_se"]][:1], treatment)
    assert_prints(fit.tests["statistic"][["wald", "score"]], model)
    assert_prints(fit.proportionality(robust=False)["statistic"], drift)
    assert_prints(fit.martingale()["residual"][:1], residuals)
    assert fit.tests.loc["likelihood ratio", ["statistic", "p"]].isna().all()
    assert fit.column_tests()["likelihood_ratio"].isna().all()


def test_checks_on_start_stop_rows(assert_prints):
    fit = cohort.fit_cox(datasets.cgd().frame, **SPELLS, covariates=["treat", "hos.cat", "age"])
    assert_prints(fit.column_tests()["likelihood_ratio"], "20.850487 2.984980 4.130684")
    for scale, digits in {"km": "2.899401", "rank": "2.530287", "identity": "3.071908", "log": "5.588476"}.items():
        assert_prints(fit.proportionality(scale)["statistic"][["GLOBAL"]], digits)
    assert fit.proportionality()["df"].tolist() == [1, 3, 1, 5]
    assert_prints(
        fit.schoenfeld()[:76].sort_values(["time", "residual"])[["time", "residual"]][::75], "4 -2.349216 373 2.558631"
    )
    assert_prints(fit.baseline()["cumulative_hazard"].tail(1), "1.535198")


def test_pooled_models_of_infections(assert_prints):
    result = cohort.recurrent_events(datasets.cgd().frame, **SPELLS, person="id", covariates=["treat"], episodes=0)
    assert (result.people, result.events) == (128, 76)
    assert_prints(
        result.table[["estimate", "se", "robust_se"]],
        "-1.095287 0.261014 0.311937 -1.086383 0.267664 0.319375 "
        "-0.860142 0.280171 0.291904 -0.875961 0.278212 0.280946",
    )
