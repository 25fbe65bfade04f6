"""Presentation mode and the sweep."""

import pytest

from core import af

FRACTION = "attributable_fraction"


def test_presentation_enlarges_type_and_lines_and_outlives_a_page_change(visit):
    page = visit("cohort")
    plain, large = page.figures[0], page.set("toggle", "Presentation", True).figures[0]
    assert large["layout"]["font"]["size"] > 1.3 * plain["layout"]["font"]["size"]
    assert large["data"][2]["line"]["width"] > 1.9 * plain["data"][2]["line"]["width"]
    assert page.go(FRACTION).url == {"present": "yes"}
    assert page.set("toggle", "Presentation", False).url == {}


def test_a_link_turns_presentation_on(visit):
    page = visit(FRACTION, present="yes", rr="3")
    assert page.control("toggle", "Presentation").value
    assert page.url == {"present": "yes", "rr": "3"}
    assert "The link sets" not in page.text


@pytest.mark.parametrize(("sweep", "prevalence", "ratio"), [("prevalence", 0.4, 2), ("rr", 0.25, 3)])
def test_each_frame_of_the_sweep_is_cores_answer(visit, sweep, prevalence, ratio):
    frame = visit(FRACTION, example="classroom", view="play", sweep=sweep).figures[0]["frames"][40]
    areas = [trace["x"][0] * trace["width"][0] for trace in frame["data"]]
    fraction = af.levin(prevalence=prevalence, relative_risk=ratio)
    assert areas[0] / sum(areas) == pytest.approx(fraction)
    assert frame["layout"]["annotations"][0]["text"].endswith(f"{fraction:.1%}")


@pytest.mark.parametrize("inputs", [{"rr": "0.3"}, {"baseline": "600"}, {"baseline": "1000", "rr": "1"}, {"rr": "1"}])
def test_a_sweep_of_the_relative_risk_stays_within_what_is_possible(visit, inputs):
    assert visit(FRACTION, view="play", sweep="rr", **inputs).figures[0]["frames"]
