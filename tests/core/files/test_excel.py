import datetime
import io

import pandas as pd
import pytest
import xlwt

from core import InputError

COVER = [["About this release"], *[[f"Paragraph {index} of a long cover page"] for index in range(30)]]
DATA = [["Deaths"], [], ["area", "n"], ["Leeds", 1], ["York", 2]]


@pytest.fixture(params=["xlsx", "xls"])
def workbook(request, xlsx):
    """A workbook in either format. A cell given as (value, format) takes that number format."""

    def formatted(sheets):
        for name, rows in sheets.items():
            for row, cells in enumerate(rows):
                for column, cell in enumerate(cells):
                    yield name, row, column, *(cell if isinstance(cell, tuple) else (cell, "General"))

    def as_xlsx(merge=None, **sheets):
        def fill(book):
            for name, row, column, value, style in formatted(sheets):
                book[name].cell(row + 1, column + 1, value).number_format = style
            if merge:
                book.active.merge_cells(None, merge[0] + 1, merge[2] + 1, merge[1] + 1, merge[3] + 1)

        return xlsx(fill, **{name: [] for name in sheets})

    def as_xls(merge=None, **sheets):
        book, saved = xlwt.Workbook(), io.BytesIO()
        pages = {name: book.add_sheet(name, cell_overwrite_ok=True) for name in sheets}
        if merge:
            book.get_sheet(0).merge(*merge)
        for name, row, column, value, style in formatted(sheets):
            if value == "#DIV/0!":
                pages[name].row(row).set_cell_error(column, value)
            else:
                pages[name].write(row, column, value, xlwt.easyxf(num_format_str=style))
        book.save(saved)
        return saved.getvalue()

    return as_xlsx if request.param == "xlsx" else as_xls


def test_the_data_sheet_is_found_and_another_can_be_chosen(read, workbook):
    data = workbook(Front=COVER, Empty=[], Deaths=DATA, Notes=[["term", "number"], *[["a", 1]] * 9])
    table = read(data)
    assert (table.sheets, table.sheet) == (("Front", "Empty", "Deaths", "Notes"), "Deaths")
    assert table.frame.to_dict("list") == {"area": ["Leeds", "York"], "n": [1, 2]}
    assert read(data, sheet="notes").frame.shape == (9, 2)
    assert len(read(data, header_row=3).frame) == 2
    with pytest.raises(InputError, match=r"no sheet 'Births'\. Choose from 'Front', 'Empty'"):
        read(data, sheet="Births")
    with pytest.raises(InputError, match="sheet is empty"):
        read(data, sheet="Empty")


def test_cells_keep_their_meaning(read, workbook):
    day = (datetime.datetime(2024, 2, 1), "mm/dd/yyyy")
    rows = [
        ["text", "padded", "year", "rate", "share", "day", "ill", "ratio"],
        ["13121", (1001, "00000"), "2018", 1.234, (0.07, "0%"), day, True, "#DIV/0!"],
        ["13123", (13121, "00000"), "2019", "2,5", (0.01234, "0.0%"), "25/03/2024", False, 2],
    ]
    table = read(workbook(Data=rows))
    assert table.frame.fillna(-1).to_dict("list") == {
        "text": ["13121", "13123"],
        "padded": ["01001", "13121"],
        "year": [2018, 2019],
        "rate": [1.234, 2.5],
        "share": [7, 1.234],
        "day": [pd.Timestamp("2024-02-01"), pd.Timestamp("2024-03-25")],
        "ill": [True, False],
        "ratio": [-1, 2],
    }
    assert table.questions == ()
    assert "1 value in 'ratio' was marked as no data ('#DIV/0!')." in table.notes


def test_a_stored_number_ignores_the_decimal_option(read, workbook):
    assert read(workbook(Data=[["a", "x"], ["k", 1.234], ["l", "*"]]), decimal=",").frame.x[0] == 1.234


def test_a_merged_label_belongs_to_each_of_its_rows(read, workbook):
    table = read(workbook(merge=(1, 2, 0, 0), Data=[["area", "sex", "n"], ["Leeds", "F", 1], [None, "M", 2]]))
    assert table.frame.area.tolist() == ["Leeds", "Leeds"]


def test_a_hidden_sheet_is_not_preferred(read, xlsx):
    def hide(book):
        book["Working"].sheet_state = "hidden"

    assert read(xlsx(hide, Deaths=DATA, Working=DATA + [["Hull", 3]] * 9)).sheet == "Deaths"


def test_formulas_are_never_calculated(read, xlsx):
    table = read(xlsx(Data=[["a", "x"], ["k", "=1+1"], ["l", 3]]))
    assert table.frame.x.isna().tolist() == [True, False]
    assert table.notes[0].startswith("No result is saved for 1 formula")


def test_a_stray_far_cell_is_refused_before_the_sheet_is_loaded(read, xlsx):
    with pytest.raises(InputError, match="stray cells in the sheet 'Data'"):
        read(xlsx(lambda book: book["Data"].cell(1_000_000, 1500, "x"), Data=DATA))
