"""Encodings, delimiters and quotation marks."""

import codecs
import gzip
import io
import zipfile

import pandas as pd
import pytest

from core import InputError
from core.files import read_table

CLEAN = "area,cases,rate\nYnys Môn,1200,12.5\nSão Tomé,35,7.25\nLeeds,8,3.0\n"
EXPECTED = pd.DataFrame({"area": ["Ynys Môn", "São Tomé", "Leeds"], "cases": [1200, 35, 8], "rate": [12.5, 7.25, 3]})
SAVED = {
    "clean": CLEAN,
    "byte-order mark": codecs.BOM_UTF8 + CLEAN.encode(),
    **{name: CLEAN.encode(name) for name in ("utf-16", "utf-16-le", "utf-16-be", "utf-32")},
    **{f"ends {end!r}": CLEAN.replace("\n", end) for end in ("\r\n", "\r", "\r\r\n", ",\n", ",,,\n", "\n\n")},
    **{f"delimiter {mark!r}": CLEAN.replace(",", mark) for mark in (";", "\t", "|", " , ")},
    "decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "stray commas": CLEAN.replace(",", ";").replace("\n", ",,,\n"),
    "hint": "sep=;\n" + CLEAN.replace(",", ";"),
    "no last line end": CLEAN.strip(),
    "end-of-file mark": CLEAN + "\x1a",
    "padding nulls": CLEAN.replace("Leeds", "Leeds\0\0"),
    "one stray byte": CLEAN.encode().replace("é".encode(), b"\xe9"),
    "spaces before quotes": CLEAN.replace(",1200", ', "1,200"'),
    "aligned": 'area        cases  rate\n"Ynys Môn"   1200  12.5\n"São Tomé"     35  7.25\nLeeds  8  3.0  \n',
    "code fence": f"```csv\n{CLEAN}```\n",
    "gzip": gzip.compress(CLEAN.encode()),
}


@pytest.mark.parametrize("way", SAVED)
def test_however_it_is_saved_the_table_is_the_same(read, way):
    table = read(SAVED[way])
    pd.testing.assert_frame_equal(table.frame, EXPECTED)
    assert table.questions == ()


def test_a_clean_file_needs_no_notes(read):
    table = read(CLEAN)
    assert (table.notes, table.sheets, table.sheet, table.column_labels) == ((), (), None, {})


def test_the_content_decides_the_format(tmp_path):
    path = tmp_path / "table.xlsx"
    path.write_bytes(CLEAN.encode())
    pd.testing.assert_frame_equal(read_table(str(path)).frame, EXPECTED)


def test_an_upload_can_be_read_twice_and_stays_open():
    upload = io.BytesIO(CLEAN.encode())
    pd.testing.assert_frame_equal(read_table(upload).frame, read_table(upload).frame)


def test_a_zip_archive_of_one_table(read):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        archive.writestr("rates.csv", CLEAN)
        archive.writestr("__MACOSX/._rates.csv", "")
    table = read(packed.getvalue())
    pd.testing.assert_frame_equal(table.frame, EXPECTED)
    assert table.notes == ("Unpacked 'rates.csv'.",)


@pytest.mark.parametrize(
    ("page", "name"),
    [
        ("cp1252", "Côte d’Or"),
        ("mac_roman", "Orléans Nîmes"),
        ("cp850", "Münster Köln"),
        ("cp1251", "Москва и область"),
    ],
)
def test_a_code_page_is_guessed_and_asked_about(read, page, name):
    table = read(f"area,n\n{name},1\n".encode(page))
    (question,) = table.questions
    assert (table.frame.area[0], question.option, question.assumed) == (name, "encoding", page)
    assert question.text in table.notes[0]


def test_every_encoding_offered_settles_the_question(read):
    data = "area,n\nŁódź,1\n".encode("cp1250")
    answers = {page: read(data, encoding=page) for page in read(data).questions[0].choices}
    assert answers["cp1250"].frame.area[0] == "Łódź"
    assert all(table.questions == () for table in answers.values())


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("id,codes\n1,a;b\n2,c;d\n", {"id": [1, 2], "codes": ["a;b", "c;d"]}),
        ("men, all;women, all\n1,5;2,5\n3,5;4,5\n", {"men, all": [1.5, 3.5], "women, all": [2.5, 4.5]}),
        ("rate\n1,5\n2,25\n", {"rate": [1.5, 2.25]}),
        ("area name\nNorth East\nSouth West\n", {"area name": ["North East", "South West"]}),
        ("area\nLeeds\nHull, City of\nYork\n", {"area": ["Leeds", "Hull, City of", "York"]}),
        ('a,b\n"one\ntwo, three",1\n5\'10",2\n', {"a": ["one two, three", "5'10\""], "b": [1, 2]}),
        ('"age" "sex"\n"1" 40 "F"\n"2" 50 "M"\n', {"Column 1": [1, 2], "age": [40, 50], "sex": ["F", "M"]}),
    ],
)
def test_delimiters_inside_values(read, text, expected):
    assert read(text).frame.to_dict("list") == expected


@pytest.mark.parametrize("rest", ["c,3\nd,4\n", 'c,3\n"d" x,4\n', "", "c,3\n" * 50_000], ids=range(4))
def test_an_unclosed_quotation_mark_does_not_swallow_rows(read, rest):
    with pytest.raises(InputError, match="on line 3 is never closed"):
        read(f'name,n\na,1\n"b,2\n{rest}')


def test_a_row_with_too_many_values_is_refused(read):
    with pytest.raises(InputError, match="more values than the 2 column headings in row 3"):
        read("area,n\nLeeds,1\nHull, City of,2\nYork,3\n")


def test_too_many_values_far_down_the_file(read):
    with pytest.raises(InputError, match="in row 1002"):
        read("area,n\n" + "Leeds,1\n" * 1000 + "York,3,4\n")


def test_a_short_row_keeps_its_place_and_is_named(read):
    table = read("area,n,m\nLeeds,1,2\nHull,3\nYork,5,6\n")
    assert table.frame.fillna(0).to_numpy().tolist() == [["Leeds", 1, 2], ["Hull", 3, 0], ["York", 5, 6]]
    assert table.notes[0].startswith("There are fewer values than columns in row 3.")
