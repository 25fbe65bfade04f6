from dataclasses import replace

import pytest

from core import af, colonoscopy
from ui.settings import Settings
from ui.views.areas import charts, measures
from ui.views.burden import account, examples, layouts, policies, typed
from ui.views.burden import breakdowns as burden
from ui.views.burden import checks as burden_checks
from ui.views.cohort import checks, competing, follow_up, ratios, risks
from ui.views.cohort import question as cohort_question
from ui.views.cohort import source as cohorts
from ui.views.cohort import study as cohort_study
from ui.views.cohort.horizon import Horizon
from ui.views.colonoscopy import causes, patient, risk
from ui.views.colonoscopy_fit import calibration, clinic, estimates, service
from ui.views.fraction import bars, cases, curves, scenario, shares
from ui.views.par import analysis, breakdowns, plots, scenarios, source, study
from ui.views.par.question import Layout, Question
from ui.views.par.source import Columns


def fraction():
    return scenario.examples()["heart-japan"].scenario


def wcgs():
    asked = Question(
        layout=Layout(outcome="coronary heart disease", ill=(True,)),
        exposure="smoking",
        reference=False,
        only=None,
        covariates=("age", "type A behaviour"),
        interactions=("age",),
        order=(),
        robust=True,
        steps=(),
        filters=(),
    )
    fitted = study.fitted(Columns(source.example("wcgs"), Settings("test"), {}), asked)
    return analysis.Analysis(fitted, False, "covariates")


def heart_attacks():
    columns, clock = cohorts.Columns(cohorts.example("wcgs-infarction"), Settings("test"), {}), follow_up.Clock("years")
    layout = columns.source.layout
    statuses = follow_up.Statuses(next(iter(columns.source.event_names)), ("no event",), ("angina",))
    asked = cohort_question.Question(layout, clock, statuses, "smoking", False, ("age",), cohort_question.Model())
    return cohort_study.Study(columns, asked, follow_up.timeline(columns, layout, clock))


def made_up():
    tables = {each.name: typed.given(Settings("test"), each, examples.example("full")) for each in layouts.LAYOUTS}
    return account.Account(
        **tables, method=account.Method("crude", "levin", "European 2013"), exposure="smoking", outcome="deaths"
    )


def programme():
    return service.example(Settings("test"))


def outlook():
    return patient.Outlook(patient.examples()["2"], patient.Plan(3, 0.05, 0.10, 5))


PREVALENCE, DEATHS = measures.MEASURES["prevalence", "men"], measures.MEASURES["deaths", "all"]
EIGHT_YEARS = Horizon(8, (2, 4, 6, 8))
BUILDERS = {
    "area": lambda: cases.area_picture(fraction()),
    "prevented": lambda: cases.people_picture(replace(fraction(), relative_risk=0.5)),
    "incidence": lambda: bars.incidence(fraction()),
    "what-if": lambda: bars.what_if(fraction(), 0.1),
    "by relative risk": lambda: curves.against_relative_risk(fraction()),
    "by prevalence": lambda: curves.against_prevalence(fraction()),
    "two formulas": lambda: shares.two_formulas(fraction(), 0.6),
    "several risk factors": lambda: shares.several_factors(fraction(), [("diet", 0.3, 0.5)]),
    "burden": lambda: burden.ranked(made_up(), "cause", "attributable"),
    "burden's drivers": lambda: burden_checks.drivers(made_up()),
    "policies": lambda: policies.compared(
        made_up(), [policies.Policy("A", "half quit", af.Move("current", "former", 0.5))]
    ),
    "models": lambda: plots.models(wcgs()),
    "odds ratios": lambda: plots.odds_ratios(wcgs()),
    "levels": lambda: breakdowns.by_level(wcgs(), wcgs().result.by_level()),
    "subgroups": lambda: breakdowns.by_subgroup(wcgs(), "type A", wcgs().result.by_subgroup("type A behaviour")),
    "factors": lambda: breakdowns.several_factors(
        wcgs(), wcgs().result.with_factors({"type A behaviour": False}), ["a", "b"]
    ),
    "scenario": lambda: scenarios.chart(wcgs(), wcgs().result.move(source=True, to=False, share=0.5), "half gave up"),
    "fraction over time": lambda: risks.fraction(heart_attacks(), EIGHT_YEARS),
    "with and without": lambda: risks.with_and_without(heart_attacks(), EIGHT_YEARS),
    "observed curves": lambda: risks.observed(heart_attacks(), "smoking", "survival", 8),
    "forest": lambda: ratios.forest(heart_attacks()),
    "by cause": lambda: ratios.by_cause(heart_attacks()),
    "overstatement": lambda: competing.overstatement(heart_attacks(), 8),
    "baseline": lambda: checks.baseline(heart_attacks()),
    "schoenfeld": lambda: checks.schoenfeld(heart_attacks(), "age"),
    "log-log": lambda: checks.log_log(heart_attacks(), "smoking"),
    "martingale": lambda: checks.martingale(heart_attacks(), "age"),
    "risk": lambda: risk.curve(outlook()),
    "thousand": lambda: risk.thousand_people(outlook()),
    "patients": lambda: risk.compared(outlook()),
    "timeline": lambda: causes.timeline(outlook()),
    "hazard": lambda: causes.hazard(outlook()),
    "drivers": lambda: causes.drivers(outlook()),
    "calibration": lambda: calibration.plot(
        calibration.Check(programme(), programme().validated(colonoscopy.PUBLISHED), "As published"), "age"
    ),
    "refit": lambda: estimates.forest(programme(), programme().fit()),
    "thresholds": lambda: clinic.trade_off(
        programme(), colonoscopy.PUBLISHED, colonoscopy.trade_off(programme().programme, thresholds=(0.05, 0.1))
    ),
    "map": lambda: charts.area_map(PREVALENCE, "Q05"),
    "ranking": lambda: charts.ranked(PREVALENCE, "Q05"),
    "scatter": lambda: charts.scatter(PREVALENCE, DEATHS, None),
}


@pytest.fixture(params=BUILDERS, scope="module")
def any_chart(request):
    """Every picture that the app draws."""
    return BUILDERS[request.param]()


@pytest.fixture
def chart():
    return BUILDERS["area"]()
