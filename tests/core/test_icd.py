import pytest

from core._shared.icd import codes_in_label, fifth_character, lies_within, read_codes, sharing_codes


@pytest.mark.parametrize(
    ("text", "size"),
    [
        ("C34", 10),
        ("C34.1", 1),
        ("C33-C34; I21.9", 21),
        ("A00-Z99", 26_000),
        ("*U01-*U02,X85-Y09,Y87.1", 20 + 250 + 1),
        ("J30- J39", 100),
        ("L40 excl. L40.5", 9),
        ("ICD-10: E10 to E14", 50),
    ],
)
def test_a_list_has_so_many_four_character_codes(text, size):
    assert read_codes(text).bit_count() == size


@pytest.mark.parametrize(
    ("first", "second"),
    [("c341", "C34.1"), ("I20-25", "I20−I25"), ("C33X", "C33"), ("I21.-", "I21.0-I21.9"), ("C34.11", "C34.1")],
)
def test_spellings_agree(first, second):
    assert read_codes(first) == read_codes(second) != 0


@pytest.mark.parametrize("text", ["", "GR113-027", "E06000001", "C34-C33", "H1N1", "Lung C34", "V12-V14(.3-.9)", "410"])
def test_anything_else_has_no_codes(text):
    assert read_codes(text) == 0


@pytest.mark.parametrize(
    ("label", "codes"),
    [
        ("#Accidents (unintentional injuries) (V01-X59,Y85-Y86)", "V01-X59,Y85-Y86"),
        ("I21 Acute myocardial infarction", "I21"),
        ("Bronchus C34.1", "C34.1"),
        ("Trachea (C33) and lung [C34]", "C33-C34"),
        ("Diabetes without complications (E11.9)", "E11.9"),
        ("Cancer (C00-C97 excl. C44)", "C00-C43,C45-C97"),
        ("Cancer (C00-C97 (excluding C44))", "C00-C43,C45-C97"),
        ("Cancer (C00-C97), excluding skin (C44)", "C00-C43,C45-C97"),
        ("C00-C97 Cancer except C44", "C00-C43,C45-C97"),
        ("Cancer, excluding skin (C00-C43,C45-C97)", "C00-C43,C45-C97"),
        ("Cancer, excluding skin (C44)", ""),
        ("Cancer other than lung (C33-C34)", ""),
        ("Cancer except lung and skin (C33-C34,C44)", ""),
        ("Deficiency of vitamin B12", ""),
        ("COVID-19", ""),
        ("All other diseases (Residual)", ""),
    ],
)
def test_a_label_gives_the_codes_that_its_cause_has(label, codes):
    assert read_codes(codes_in_label(label)) == read_codes(codes)


def test_sets_are_compared():
    lung, lobe, chest, heart = map(read_codes, ("C33-C34", "C34.1", "C30-C33,C37", "I20-I25"))
    assert [lies_within(each, lung) for each in (lung, lobe, chest, heart, 0)] == [True, True, False, False, False]
    assert list(sharing_codes([lobe, 0, lung], [heart, chest, 0, lung])) == [(0, 3), (2, 1), (2, 3)]
    assert list(sharing_codes([lung], [])) == []
    assert [fifth_character(code) for code in ("C34.11", "C3490", "C34.1", "C34.11-C34.12")] == ["1", "0", "", ""]


def test_codes_may_follow_a_plainer_name_in_the_brackets():
    assert codes_in_label("Cerebrovascular Disease (Stroke: I60-I69)") == "I60-I69"
