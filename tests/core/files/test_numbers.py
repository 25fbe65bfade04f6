import pytest


@pytest.mark.parametrize(
    ("written", "expected"),
    [
        (["1,234,567", "1,200", "5"], [1234567, 1200, 5]),
        (["1.234,5", "2,25"], [1234.5, 2.25]),
        (["1 234", "12\xa0345,5", "1’000"], [1234, 12345.5, 1000]),
        (["12,34,567.5"], [1234567.5]),
        (["−1.5", "+2", ".5", "1E-3", " 4 "], [-1.5, 2, 0.5, 0.001, 4]),
        (["12.5%", "7 %"], [12.5, 7]),
        (["£1,200.50", "-$3"], [1200.5, -3]),
        (["27.1 (Unreliable)", "3*", "4 [u]"], [27.1, 3, 4]),
        (["１２．５", "3"], [12.5, 3]),
        (["1,5", "2.5"], [1.5, 2.5]),
        (["05", "1.5"], [5, 1.5]),
    ],
)
def test_spellings(read_column, written, expected):
    values, table = read_column(written)
    assert (values, table.questions) == (expected, ())


def test_types(read):
    assert read("a,b,c,d\n1,1,1.5,\n2,,2,\n").frame.dtypes.tolist() == ["int64", "float64", "float64", "float64"]


@pytest.mark.parametrize(
    "mark", ["*", "..", ".", "-", ":", "[x]", "[c]", "Suppressed", "<5", "#DIV/0!", "NA", "n/a", "NaN", "Not available"]
)
def test_marks_among_numbers_are_missing_and_reported(read_column, mark):
    values, table = read_column([12, mark, mark, mark])
    assert values == [12, None, None, None]
    assert table.notes == (f"3 values in 'x' were marked as no data ('{mark}').",)


def test_a_mark_inside_web_page_formatting(read_column):
    assert read_column([12, "<div class=none>-</div>", "&lt;5"])[0] == [12, None, None]


@pytest.mark.parametrize("odd", ["about 7", "None", "<0.01", "90+", "inf", "1e999", "(12)", "=1+1", "1 (low)"])
def test_an_unreadable_value_leaves_the_column_as_text_and_is_named(read_column, odd):
    values, table = read_column([1, odd, 3])
    assert values == ["1", odd, "3"]
    assert table.notes == (f"'x' is mostly numbers, but was left as text because of '{odd}' in row 3.",)


def test_under_one_is_an_age_and_not_a_hidden_count(read_column):
    assert read_column(["<1", 1, 2], name="Age")[0] == ["<1", "1", "2"]


def test_per_cent_signs_are_reported_and_so_is_a_value_without_one(read_column):
    notes = read_column(["12%", "0.3", "0"])[1].notes
    assert notes[0] == "Removed per cent signs in 'x': 12.5% is read as 12.5."
    assert notes[1].startswith("'x' has no per cent sign in row 3.")


@pytest.mark.parametrize(
    ("text", "assumed", "point", "comma"),
    [
        ('a,x\nk,"1,234"\n', ".", 1234, 1.234),
        ("a;x\nk;1,234\n", ",", 1234, 1.234),
        ("a;x\nk;1.234\n", ",", 1.234, 1234),
        ("a\tx\nk\t1.234\n", ".", 1.234, 1234),
        ('a,x\n"1,2",1.234\n', ".", 1.234, 1234),
        ("a;b;x\n1.5;1,5;1,234\n2.5;;2,345\n", ".", 1234, 1.234),
    ],
)
def test_an_ambiguous_number_is_asked_about(read, text, assumed, point, comma):
    table, readings = read(text), {".": point, ",": comma}
    (question,) = table.questions
    assert (question.option, question.assumed, table.frame.x[0]) == ("decimal", assumed, readings[assumed])
    assert question.text.startswith("In 'x', '1")
    assert question.text in table.notes[-1]
    for choice, label in question.choices.items():
        answered = read(text, decimal=choice)
        assert (answered.frame.x[0], answered.questions) == (readings[choice], ())
        assert label.endswith(f"is {readings[choice]})")


@pytest.mark.parametrize(
    ("text", "expected"),
    [("a;x\n0.5;1,234\n", 1234), ("a;x\n0,5;1,234\n", 1.234), ("a;x\n0,5;1.234\n", 1234), ("a,x\nk,1.234\n", 1.234)],
)
def test_the_rest_of_the_file_settles_it(read, text, expected):
    table = read(text)
    assert (table.frame.x[0], table.questions) == (expected, ())


def test_evidence_at_the_foot_of_a_long_file_counts(read):
    table = read("a;x\n" + "1;1,234\n" * 2000 + "0.5;1\n")
    assert (table.frame.x[0], table.questions) == (1234, ())


def test_notes_on_many_columns_are_folded_into_one(read):
    table = read(",".join(f"c{index}" for index in range(30)) + "\n" + "1," * 30 + "\n" + "*," * 30 + "\n")
    assert table.notes == ("30 values in 'c0', 'c1', 'c2', 'c3', 'c4' and 25 more were marked as no data ('*').",)


def test_flags_beside_numbers_and_beside_no_data(read_column):
    values, _ = read_column(["21.1 p", "22 be", "83019213p", ": c", ":", "20.5e"])
    assert values == [21.1, 22, 83019213, None, None, 20.5]


def test_a_letter_that_touches_a_short_number_is_no_flag(read_column):
    assert read_column(["1b", "2b", "3"])[0] == ["1b", "2b", "3"]
