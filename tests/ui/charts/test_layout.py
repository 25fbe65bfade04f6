"""Axes, icon arrays and interval plots."""

import numpy as np
import pytest

from ui.charts import axes, intervals, people
from ui.charts.description import Line, Points


def test_an_axis_covers_its_data_with_a_few_distinct_ticks():
    random = np.random.default_rng(1)
    for low, span in zip(random.normal(size=200), 10 ** random.uniform(-2, 9, 200), strict=True):
        axis = axes.linear(low, low + span)
        assert axis.low <= low < low + span <= axis.high
        assert 3 <= len(set(axis.ticks.values())) == len(axis.ticks) <= 8


def test_a_ratio_axis_ends_on_round_ticks():
    assert list(axes.logarithmic(0.54, 8.9).ticks.values()) == ["0.5", "1", "2", "5", "10"]


def test_crowded_labels_move_apart_in_order():
    assert axes.spread([5, 0.5, 0], gap=1, low=0) == [5, 1, 0]


def test_rounding_to_whole_people_loses_nobody():
    for shares in np.random.default_rng(2).dirichlet([0.5] * 4, 200):
        counts = people.whole_people(100 * shares)
        assert sum(counts) == 100
        assert counts == pytest.approx(100 * shares, abs=1)
        assert counts[0] == round(100 * shares[0])


def test_an_interval_that_runs_off_the_scale_ends_in_dots():
    plot = intervals.plot([intervals.Row("Wide", "", (-9, 0.2, 0.6))], axes.linear(-1, 1), no_effect=0)
    lines = [(mark.x, mark.dash) for mark in plot.marks[1:] if isinstance(mark, Line)]
    assert lines == [([0.2, -1], "dot"), ([0.2, 0.6], "solid")]
    assert [mark.x for mark in plot.marks if isinstance(mark, Points)] == [[0.2]]
