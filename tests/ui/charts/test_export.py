from dataclasses import replace
from io import BytesIO
from xml.etree import ElementTree

import numpy as np
from matplotlib.image import imread

from ui.charts.export import to_picture


def svg_text(chart):
    root = ElementTree.fromstring(to_picture(chart, "svg"))
    return " ".join("".join(text.itertext()) for text in root.iter("{http://www.w3.org/2000/svg}text"))


def test_the_svg_holds_title_subtitle_legend_and_source_as_text(any_chart):
    text = svg_text(any_chart)
    for part in (any_chart.title, any_chart.subtitle, *any_chart.footer, *(key.label for key in any_chart.legend)):
        assert part in text


def test_the_png_is_on_white_with_nothing_cut_off_at_its_edges(any_chart):
    pixels = imread(BytesIO(to_picture(any_chart, "png")))
    assert pixels.shape[1] == 2160
    for edge in (pixels[:8], pixels[-8:], pixels[:, :8], pixels[:, -8:]):
        assert np.all(edge == 1)
    assert np.mean(pixels[..., :3] < 0.9) > 0.01


def test_a_users_text_is_not_read_as_maths_or_markup(chart):
    title = r"$\frac{1$ and $x^2$ <script>&amp;"
    assert title in svg_text(replace(chart, title=title))


def test_simulated_data_is_marked_inside_the_figure(chart):
    assert "Simulated data." not in svg_text(chart)
    assert "Simulated data." in svg_text(replace(chart, simulated=True))
