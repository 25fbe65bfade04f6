import re
from dataclasses import replace
from io import BytesIO
from itertools import combinations

import docx
import pptx
import pytest
from lxml import html
from matplotlib.figure import Figure

from ui.briefing import content, slides, summary, web, word
from ui.briefing.item import Briefing
from ui.charts.description import Grid

AWKWARD = "<b>x</b> ![a](b) $x$ $\\frac{$ =1+1 &amp; \x00\x1b\ud800"
AS_PRINTED = r"<b>x</b> ![a](b) $x$ $\frac{$ =1+1 &amp; \x00\x1b\ud800"
LONG = "Several ordinary words follow one another. " * 120


def in_word(briefing):
    body = docx.Document(BytesIO(word.write(briefing))).element
    return "\n".join(paragraph.text for paragraph in body.xpath("//w:p")), body.xpath("//wp:docPr/@descr")


def in_slides(briefing):
    every = [slide.element for slide in pptx.Presentation(BytesIO(slides.write(briefing))).slides]
    text = "\n".join(paragraph.text for slide in every for paragraph in slide.xpath("//a:p"))
    return text, [alt for slide in every for alt in slide.xpath("//p:pic//@descr")]


def in_web(briefing):
    page = html.fromstring(web.write(briefing))
    return "\n".join(page.body.itertext()), page.xpath("//img/@alt")


@pytest.fixture(params=[in_word, in_slides, in_web])
def read(request):
    return request.param


def test_an_item_carries_all_that_reproduces_it(read, briefing):
    text, alts = read(briefing)
    for part in (
        "Smoking", "1. Risk doubles", "About 30% is attributable.", "For the board.", "Simulated data. Deaths a year.",
        "Note: Rounded.", "Source: The register", "Assumes no confounding.", "Exposure", "/cohort?years=8",
        "4 March 2025", "Adjusted", "26%",
    ):  # fmt: skip
        assert part in text
    assert alts == ["Simulated data. Risk rises.", "Risk rises."]


def test_a_method_is_printed_once_for_each_page(read, item, grid):
    more = (("Model", "A Cox model is fitted."), ("Working", "3 in 10."))
    text, _ = read(Briefing(items=(item(grid), item(grid, method=more), item(grid, page="Burden"))))
    assert [text.count(part) for part in ("A Cox model is fitted.", "As for item 1", "3 in 10.")] == [2, 1, 1]


def test_users_text_stays_literal(read, item, plot):
    fields = ("title", "subtitle", "source", "note", "alt", "page", "finding", "comment", "link")
    said = {field: f"{field} {AWKWARD}" for field in fields}
    lists = {
        "inputs": (("a", f"input {AWKWARD}"),),
        "method": (("b", f"method {AWKWARD}"),),
        "caveats": (f"caveat {AWKWARD}",),
    }
    table, figure = Grid([f"header {AWKWARD}"], [[f"cell {AWKWARD}"]]), replace(plot, x=replace(plot.x, title=AWKWARD))
    text, alts = read(Briefing(f"briefing {AWKWARD}", (item(figure, **said, **lists), item(table))))
    for field in {*fields, "briefing", "input", "method", "caveat", "header", "cell"} - {"alt"}:
        assert f"{field} {AS_PRINTED}" in text
    assert alts == [f"alt {AS_PRINTED}"]


def test_an_empty_briefing_says_so(read):
    assert "This briefing has no items." in read(Briefing())[0]


def test_a_long_table_is_whole_or_says_where_it_was_cut(read, item):
    text, _ = read(Briefing(items=(item(Grid(["Area"], [[f"Place {row}"] for row in range(250)])),)))
    shown = re.findall(r"Place (\d+)", text)
    assert shown == [str(row) for row in range(len(shown))]
    assert len(shown) == 250 if read is in_web else f"Showing the first {len(shown)} of 250 rows." in text


def test_a_wide_table_keeps_every_column(read, item):
    cells = [f"1,000,{column:03}" for column in range(30)]
    text, _ = read(Briefing(items=(item(Grid(["Area", *["Deaths"] * 30], [["North", *cells]])),)))
    assert re.findall(r"1,000,\d+", text) == cells


def test_word_has_real_headings_and_a_repeating_table_header(item, grid):
    document = docx.Document(BytesIO(word.write(Briefing("Smoking", (item(grid),)))))
    styles = {paragraph.text: paragraph.style.name for paragraph in document.paragraphs}
    assert [styles[text] for text in ("Smoking", "1. Risk doubles", "Method")] == ["Title", "Heading 1", "Heading 2"]
    assert len(document.element.xpath("//w:tblHeader")) == 1


def test_the_web_page_fetches_and_runs_nothing(briefing):
    page = html.fromstring(web.write(briefing))
    assert not page.xpath("//script | //link | //iframe")
    assert {link.split(",")[0].split("-")[0] for _, _, link, _ in page.iterlinks()} == {
        "#item",
        "data:image/png;base64",
    }


def test_nothing_on_a_slide_overlaps_or_overflows_and_the_notes_have_it_all(item, plot, area_map):
    wordy = dict.fromkeys(("title", "subtitle", "source", "note", "finding", "comment"), LONG)
    bodies = (plot, area_map, Grid([LONG] * 3, [[LONG] * 3] * 2))
    items = tuple(item(body, **wordy, caveats=(LONG, "The last caveat."), link="/" + "x" * 3000) for body in bodies)
    deck = pptx.Presentation(BytesIO(slides.write(Briefing(LONG, items))))
    assert deck.slide_width * 9 == deck.slide_height * 16
    for slide in deck.slides:
        assert slide.shapes.title.text
        boxes = [(each.left, each.top, each.left + each.width, each.top + each.height) for each in slide.shapes]
        assert all(right <= deck.slide_width and bottom <= deck.slide_height for _, _, right, bottom in boxes)
        for one, other in combinations(boxes, 2):
            # Lengths are rounded to whole units.
            assert min(min(one[axis + 2], other[axis + 2]) - max(one[axis], other[axis]) for axis in (0, 1)) <= 2
    first = deck.slides[1]
    assert any("(see the appendix)" in shape.text for shape in first.shapes if shape.has_text_frame)
    assert "The last caveat." in first.notes_slide.notes_text_frame.text


def test_text_is_never_cut_inside_a_number():
    cuts = {content.shortened("Risk is 12.345% in all", width, 10, 1) for width in range(30, 95, 5)}
    assert cuts == {"Risk…", "Risk is…", "Risk is 12.345%…"}


@pytest.fixture
def printed(monkeypatch):
    """The summary's lines, each with its distance from the top of the page."""
    lines, write = {}, Figure.text

    def noted(figure, left, top, text, **style):
        lines[text] = top
        return write(figure, left, top, text, **style)

    monkeypatch.setattr(Figure, "text", noted)
    return lines


def test_the_summary_is_one_a4_page_with_forty_details(item, plot, printed):
    details = [(f"Test {number}", "Negative") for number in range(40)]
    pdf = summary.write(item(plot, finding=AWKWARD), details=details)
    assert len(re.findall(rb"/Type /Page\b", pdf)) == 1
    assert b"/MediaBox [ 0 0 595.28 841.89 ]" in pdf
    expected = {
        AS_PRINTED,
        "• Assumes no confounding.",
        "Source: The register",
        "Cohort, in Burden Explorer. 4 March 2025.",
    }
    assert expected | dict(details).keys() <= printed.keys()


def test_the_summary_says_what_it_has_no_room_for(item, plot, printed):
    wordy = dict.fromkeys(("title", "subtitle", "source", "note", "finding", "comment"), LONG)
    summary.write(item(plot, **wordy, caveats=(LONG,) * 5), details=[(f"Test {n}", "Negative") for n in range(200)])
    shown = sum(line.startswith("Test ") for line in printed)
    assert f"Left out for lack of room: the last {200 - shown} details." in printed
    assert "The caveats are cut short here. The app shows them all." in printed
    assert max(printed.values()) < 841.89 - 42
