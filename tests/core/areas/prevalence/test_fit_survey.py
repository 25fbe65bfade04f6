import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
import statsmodels.formula.api as smf
from scipy import stats

from core import InputError, areas
from core.areas._prevalence import _log_binomial

PLAIN = {"outcome": "ill", "age": "age"}
GROUPED = PLAIN | {"ethnicity": "group"}


def survey(*cells):
    """A row per person from (age, group, ill, people)."""
    rows = [(age, group, int(i < ill)) for age, group, ill, people in cells for i in range(people)]
    return pd.DataFrame(rows, columns=["age", "group", "ill"])


TABLE = survey(("35-64", "A", 100, 2000), ("65+", "A", 200, 1000), ("35-64", "B", 90, 1000), ("65+", "B", 170, 500))


def log_risk(model, level):
    """The log relative risk and its standard error."""
    row = model.relative_risks.set_index("level").loc[level]
    return np.log(row["relative_risk"]), np.log(row["upper"] / row["lower"]) / 3.92


@pytest.mark.filterwarnings("ignore:The Log link")
def test_agrees_with_maximum_likelihood_in_a_large_sample():
    peer = smf.glm("ill ~ age + group", TABLE, family=sm.families.Binomial(sm.families.links.Log())).fit()
    model = areas.fit_survey(TABLE, **GROUPED)
    assert (model.sexes, model.factors) == (("All",), ("age", "ethnicity"))
    for level, term in (("65+", "age[T.65+]"), ("B", "group[T.B]")):
        value, se = log_risk(model, level)
        assert value == pytest.approx(peer.params[term], abs=0.2 * peer.bse[term])
        assert se == pytest.approx(peer.bse[term], rel=0.1)
    profile = model.profile("ethnicity")
    fitted = peer.predict(profile.rename(columns={"level": "group"}))
    np.testing.assert_allclose(profile["value"], fitted, rtol=0.015)


@pytest.mark.parametrize("cells", [((0, 30), (9, 20)), ((3, 10), (6, 6))], ids=["no cases", "all cases"])
def test_matches_the_exact_posterior_at_the_edges(cells):
    (ill, people), (older_ill, older) = cells
    logs = -np.geomspace(1e-5, 60, 1500)
    first, second = np.meshgrid(logs, logs, indexing="ij")
    mass = stats.binom.pmf(ill, people, np.exp(first)) * stats.binom.pmf(older_ill, older, np.exp(second))
    mass *= stats.norm.pdf(first, 0, 10) * stats.norm.pdf(second - first, 0, 10) * first * second
    model = areas.fit_survey(survey(("35-64", "A", ill, people), ("65+", "A", older_ill, older)), **PLAIN)
    for grid, found in zip((first, second), model.profile().itertuples(), strict=True):
        mean = np.average(np.exp(grid), weights=mass)
        sd = np.sqrt(np.average((np.exp(grid) - mean) ** 2, weights=mass))
        assert found.value == pytest.approx(mean, abs=0.15 * sd)
        assert np.average(np.exp(grid) < found.upper, weights=mass) == pytest.approx(0.975, abs=0.02)
        assert found.upper < 1


def test_a_group_with_no_respondents_stays_below_one():
    data = survey(("35-64", "A", 20, 100), ("65+", "A", 60, 100), ("35-64", "B", 40, 80))
    assert 0.95 < areas.fit_survey(data, **GROUPED).profile("ethnicity")["upper"].max() < 1


def test_a_typed_prior_is_weighed_by_precision():
    value, se = log_risk(areas.fit_survey(TABLE, **GROUPED), "B")
    limits = np.exp(0.3 + np.array([0, -1.96, 1.96]) * se)
    prior = pd.DataFrame([("ethnicity", "b", *limits)], columns=["factor", "level", "relative_risk", "lower", "upper"])
    found, found_se = log_risk(areas.fit_survey(TABLE, **GROUPED, prior=prior), "B")
    assert found == pytest.approx((value + 0.3) / 2, abs=0.3 * se)
    assert found_se == pytest.approx(se / np.sqrt(2), rel=0.12)


def test_an_earlier_survey_informs_ratios_whatever_its_reference():
    earlier = areas.fit_survey(TABLE.assign(w=np.where(TABLE["group"] == "B", 2.01, 1)), **GROUPED, weights="w")
    assert log_risk(earlier, "B") == (0, 0)
    value, se = log_risk(areas.fit_survey(TABLE, **GROUPED), "B")
    found, found_se = log_risk(areas.fit_survey(TABLE, **GROUPED, prior=earlier), "B")
    assert found == pytest.approx(value, abs=0.3 * se)
    assert found_se == pytest.approx((se**-2 + log_risk(earlier, "A")[1] ** -2) ** -0.5, rel=0.12)


def test_copies_of_one_person_in_a_cluster_count_once():
    copies = pd.concat([TABLE] * 3).reset_index(names="household")
    model = areas.fit_survey(copies, **GROUPED, cluster="household")
    assert "design effect 3.00" in " ".join(model.notes)
    assert log_risk(model, "B")[1] == pytest.approx(log_risk(areas.fit_survey(TABLE, **GROUPED), "B")[1], rel=0.1)


def test_order_spelling_and_the_scale_of_weights_do_not_matter(country, columns, model):
    data = country.survey.sample(frac=1, random_state=1).replace({"Male": "M", "Female": "women"})
    data = data.assign(weight=data["weight"] / 64, ill=data["ill"].map({0: "No", 1: "yes"}))
    pd.testing.assert_frame_equal(areas.fit_survey(data, **columns).relative_risks, model.relative_risks)


def test_pseudo_marginal_likelihood_by_hand_and_a_real_interaction():
    cells = (("35-64", "A", 50, 500), ("65+", "A", 200, 500), ("35-64", "B", 100, 400), ("65+", "B", 100, 400))
    table = areas.compare_interactions(survey(*cells), **GROUPED)
    assert table["interactions"].tolist() == [(), (("age", "ethnicity"),)]
    assert table["difference"][0] < -20
    assert table["difference"][1] == 0
    # With a flat prior on ln p, each cell's posterior is Beta(y, n − y + 1).
    exact = sum(y * np.log((y - 1) / n) + (n - y) * np.log((n - y) / n) for *_, y, n in cells)
    assert table["log_pseudo_marginal_likelihood"][1] == pytest.approx(exact, abs=0.5)


def test_years_are_cut_and_ages_beyond_the_survey_are_noted():
    data = TABLE.assign(age=np.where(TABLE["age"] == "65+", 70.5, 20))
    data.loc[0, "ill"] = np.nan
    model = areas.fit_survey(data, **PLAIN, age_edges=[65])
    assert model.profile()["age"].tolist() == ["20-64", "65+"]
    assert "row 1." in model.notes[0]
    people = pd.DataFrame({"code": "a", "age": ["0-14", "15-64", "65+"], "population": 100})
    found = areas.project(model, people, from_age=20)
    assert found.cases().national().value == pytest.approx(100 * model.profile()["value"].sum())
    assert "'0-14'" in " ".join(found.notes)
    assert "youngest respondent is 20" in " ".join(found.notes)


@pytest.mark.parametrize(
    ("change", "options", "message"),
    [
        ({"ill": 2}, {}, "'ill' has 2 in rows 1, 2"),
        ({"ill": 0}, {}, "nobody has the condition"),
        ({"age": -9}, {}, "'age' has -9"),
        ({"w": -1}, {"weights": "w"}, "cannot be negative"),
        ({}, {"weights": "w"}, "no column 'w'"),
        ({}, {"age_edges": [50]}, "'35-64'.*spans"),
        ({}, {"age_edges": [65, 35]}, "rising order"),
        ({}, {"interactions": [("age", "region")]}, "must be a pair"),
        ({"place": TABLE["group"]}, {"region": "place"}, "told apart"),
        ({"fifth": TABLE["group"]}, {"deprivation": "fifth"}, "no clear order"),
        ({"sex": TABLE["group"]}, {"sex": "sex"}, "no respondent has ethnic group 'B'"),
        ({}, {"prior": pd.DataFrame({"factor": ["ethnicity"], "level": "B", "relative_risk": 2})}, "no limits"),
    ],
)
def test_bad_input_is_named(change, options, message):
    with pytest.raises(InputError, match=message):
        areas.fit_survey(TABLE.assign(**change), **GROUPED, **options)


def test_a_fit_that_has_not_converged_is_refused(monkeypatch):
    monkeypatch.setattr(_log_binomial, "_SWEEPS", (8,))
    with pytest.raises(InputError, match="did not converge"):
        areas.fit_survey(TABLE, **GROUPED)


def test_nhanes_with_the_earlier_survey_as_prior(public_file):
    names = {"outcome": "chd", "age": "age", "sex": "sex", "ethnicity": "ethnicity", "weights": "weight_interview"}
    names |= {"strata": "stratum", "cluster": "psu"}
    later = public_file("survey/nhanes_2017_18_chd.csv")
    earlier = areas.fit_survey(public_file("survey/nhanes_2001_02_chd.csv"), **names)
    alone, informed = areas.fit_survey(later, **names), areas.fit_survey(later, **names, prior=earlier)
    widths = [(fit.relative_risks["upper"] / fit.relative_risks["lower"]).map(np.log) for fit in (alone, informed)]
    assert widths[1].sum() < 0.8 * widths[0].sum()

    later = later.dropna(subset="chd")
    people = later.groupby(["sex", "age", "ethnicity"])["weight_interview"].sum().reset_index(name="population")
    crude = areas.project(informed, people.assign(code="US")).crude().national()
    assert crude.value == pytest.approx(np.average(later["chd"], weights=later["weight_interview"]), abs=crude.se / 2)
