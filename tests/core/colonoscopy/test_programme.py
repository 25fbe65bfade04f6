import math

import pandas as pd
import pytest

from core import InputError
from core.colonoscopy import include, simulate_programme
from core.colonoscopy._model import PUBLISHED

ROWS = [
    ("kept", 605, "colonoscopy", "cancer", "positive fobt"),
    ("kept", 600, "colonoscopy", "adenoma", "surveillance"),
    ("kept", 602, "colonoscopy", "hyperplastic", "surveillance"),
    ("kept", 602, "colonoscopy", "normal", "symptoms"),
    ("kept", 599, "fobt", "positive", None),
    ("kept", 841, "colonoscopy", "normal", "surveillance"),
    ("edge", 480, "colonoscopy", "normal", "other"),
    ("edge", 720, "colonoscopy", "normal", "positive fobt"),
    ("edge", 720, "fobt", "positive", None),
    ("young", 479, "colonoscopy", "normal", "other"),
    ("young", 500, "colonoscopy", "normal", "other"),
    ("once", 600, "colonoscopy", "normal", "other"),
    ("once", 900, "colonoscopy", "normal", "other"),
    ("never", 600, "fobt", "negative", None),
]


@pytest.fixture
def tests():
    table = pd.DataFrame(ROWS, columns=["patient", "age", "test", "result", "reason"])
    return table.assign(age=table["age"] / 12, sex="female", site="Melbourne", family_history="R3")


def test_rules_count_what_they_remove(tests):
    programme = include(tests)
    counts = programme.rules[["patients", "tests", "patients_left"]].to_numpy().tolist()
    assert counts == [[1, 1, 4], [1, 2, 3], [0, 1, 3], [0, 2, 3], [1, 1, 2], [0, 1, 2]]
    assert programme.intervals[["patient", "start", "end", "previous", "symptoms", "finding"]].to_numpy().tolist() == [
        ["edge", 480, 720, "normal", False, False],
        ["kept", 600, 602, "adenoma", True, False],
        ["kept", 602, 605, "hyperplastic", False, True],
    ]
    assert (programme.patients, programme.findings) == (2, 1)
    assert "same month as a positive FOBT: 1" in programme.notes[0]


def test_cumulative_hazards_by_hand(tests):
    """The first FOBT acts to month 601, across a colonoscopy. The second is added in month 604."""

    def month(number, *effects):
        return (number / 12 - 35) ** 1.10 * math.exp(-7.93 - 0.13 - 0.10 + 0.27 + 0.35 + sum(effects)) / 12

    first = month(600, 0.21, 1.59, 1.85) + month(601, 0.21, 1.59, 1.85)
    second = month(602, 1.42) + month(603, 1.42) + month(604, 1.42, 1.85)
    programme = include(tests)
    assert programme.cumulative_hazards(PUBLISHED)[1:] == pytest.approx([first, second], rel=1e-10)
    alone = programme.only(["kept"])
    assert alone.cumulative_hazards(PUBLISHED) == pytest.approx([first, second], rel=1e-10)
    assert alone.rules.iloc[-1].tolist() == ["Not among the patients chosen", 1, 3, 1]


def test_description_by_hand(tests):
    table = include(tests).describe().query("site == 'All'").set_index("label")
    assert table.loc["mean age at first colonoscopy", ["value", "spread"]].tolist() == pytest.approx([45, 50**0.5])
    assert table.loc[["colonoscopies", "FOBTs", "positive", "2", "3"], "value"].tolist() == [5, 3, 3, 1, 1]
    assert table.loc[["symptoms", "positive fobt", "cancer", "female"], "share"].tolist() == [0.2, 0.4, 0.2, 1]


def test_refusals(tests):
    with pytest.raises(InputError, match="'Leeds', and the model knows only"):
        include(tests.assign(site="Leeds")).cumulative_hazards(PUBLISHED)
    with pytest.raises(InputError, match="uses 'family_history'"):
        include(tests.drop(columns="family_history")).cumulative_hazards(PUBLISHED)
    with pytest.raises(InputError, match="leave no patients"):
        include(tests[tests["patient"] == "once"])
    with pytest.raises(InputError, match="No row is a colonoscopy"):
        include(tests[tests["test"] == "fobt"])
    with pytest.raises(InputError, match="None of the patients"):
        include(tests).only(["young"])
    with pytest.raises(InputError, match="'result' has 'polyp' in row 1"):
        include(tests.replace("cancer", "polyp"))


def test_simulated_programme_is_like_the_papers():
    tests = simulate_programme()
    programme = include(tests)
    assert programme.patients == 4558
    assert (programme.rules["tests"] > 0).all()
    table = programme.describe().query("site == 'All'").set_index("label")
    paper = {"female": 0.504, "R0": 0.543, "2": 0.506, "symptoms": 0.153, "advanced adenoma": 0.132, "positive": 0.09}
    assert table.loc[list(paper), "share"].to_dict() == pytest.approx(paper, abs=0.02)
    assert table.loc["colonoscopies", "value"] == pytest.approx(13_427, rel=0.05)
    waits = programme.intervals.groupby("previous")["months"].median()
    assert waits["advanced adenoma"] < 18 < waits["adenoma"] < 40 < waits["normal"]
    assert tests.groupby("patient")["date"].max().dt.year.between(2020, 2025).all()


def test_simulation_is_seeded():
    first, again, other = (simulate_programme(patients=30, seed=seed) for seed in (1, 1, 2))
    assert first.equals(again) and not first.equals(other)
    assert include(simulate_programme(patients=1)).patients == 1
    with pytest.raises(InputError, match="patients must be"):
        simulate_programme(patients=0)
