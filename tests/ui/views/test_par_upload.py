"""The attributable risk page on users' own files, made here from the bundled studies."""

from io import BytesIO

import numpy as np
import pandas as pd
import pytest

from core import datasets, files, par
from ui.charts.spreadsheet import table_to_csv
from ui.views.par import source, study, tabs

PAGE = "attributable_risk"
WCGS = datasets.wcgs().frame[["age", "smoker", "type_a", "chd"]]


def csv(frame, **options):
    return frame.to_csv(index=False, **options).encode()


@pytest.fixture
def page(visit):
    return visit(PAGE, study="upload")


def adjusted(page):
    return page.set("multiselect", "Allow for", ["age", "type_a"])


def test_the_template_gives_an_answer_as_it_stands(page):
    # 1 − (30 / 400) / (75 / 600), since the two sexes are equally exposed.
    assert "40.0% of ill is attributable to exposure" in page.upload("t.csv", table_to_csv(source.TEMPLATE)).text


def test_roles_are_guessed_and_flagged_as_guesses_until_confirmed(page):
    adjusted(page.upload("men.csv", csv(WCGS)))
    assert "25.8% of chd is attributable to smoker, allowing for age and type_a" in page.text
    assert "began as guesses" in page.text
    assert "3,154 rows and 4 columns" in page.text
    page.control("button", "I have checked").click()
    assert "began as guesses" not in page.run().text
    assert page.figures


def test_an_untidy_file_gives_the_clean_files_answer_and_says_what_was_done(page):
    untidy = WCGS.assign(
        age=WCGS["age"] + 0.5,
        chd=WCGS["chd"].map({0: "No", 1: " YES"}),
        smoker=np.where(WCGS["smoker"], np.resize(["Smoker", "smoker "], len(WCGS)), "Never"),
    )
    text = "Heart study\nExtract\n\n" + untidy.to_csv(index=False, sep=";", decimal=",") + "\nSource: a footnote\n"
    adjusted(page.upload("men.txt", text.encode("utf-16")))
    assert "25.8% of chd is attributable to smoker (against Never)" in page.text
    assert "title row" in page.text


def test_codes_are_not_guessed_to_mean_ill_and_missing_codes_can_be_marked(page):
    coded = pd.concat([WCGS.assign(chd=2 - WCGS["chd"]), WCGS.head(50).assign(chd=9)])
    assert "Choose which values of 'chd' mean ill, from 1, 2, 9" in adjusted(page.upload("men.csv", csv(coded))).text
    assert "Column 'chd' has 9, which may stand for no answer" in page.set("multiselect", "Which values", ["1"]).text
    page.set("selectbox", "Column to prepare", "chd").set("multiselect", "Values that mean missing", ["9"])
    assert "25.8% of chd (1) is" in page.text
    assert "50 rows of 3,204 had no value in 'chd'" in page.text
    assert "may stand for" not in page.text


def test_bands_and_filters_give_what_core_gives_on_a_table_cut_by_hand(page):
    page.upload("men.csv", csv(WCGS)).set("selectbox", "Risk factor", "age").set("text_input", "Cut into", "45, 50")
    page.set("selectbox", "Column to prepare", "smoker").set("multiselect", "Keep only", ["1"])
    smokers = WCGS[WCGS["smoker"] == 1]
    by_hand = 1 - smokers["chd"][smokers["age"] < 45].mean() / smokers["chd"].mean()
    assert f"{by_hand:.1%} of chd is attributable to age (against under 45)" in page.text


def test_a_continuous_exposure_moves_to_its_reference_and_can_be_shifted(page):
    page.upload("men.csv", csv(WCGS)).set("selectbox", "Risk factor", "age").set(
        "number_input", "Value that counts", 45.0
    )
    result = par.estimate(WCGS, outcome="chd", exposure="age", reference=45, only="above")
    assert f"{result.fraction.value:.1%} of chd is attributable to age above 45" in page.text
    page.go(PAGE, study="upload", view="what-if").set("number_input", "Change everyone", -2.0)
    assert f"as far as 45, cases of chd would fall by {result.shift(by=-2, limit=45).fraction.value:.1%}" in page.text


def test_a_case_control_table_with_two_counts_gives_the_reference_value(page):
    table = datasets.oesophageal_cancer().frame
    page.upload("study.csv", csv(table.assign(alcohol=table["alcohol"] != "0-39 g a day")))
    page.set("selectbox", "Risk factor", "alcohol").set("multiselect", "Allow for", ["age", "tobacco"])
    assert "72.2% of the illness is attributable to alcohol" in page.text
    assert "holds if the illness is rare" in page.text


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"type_a": WCGS["chd"]}, "separation"),
        ({"type_a": WCGS["smoker"]}, "collinearity"),
        ({"age": WCGS["age"].astype(str).mask(WCGS.index == 6, "fifty")}, "'age' has 'fifty' in row 7"),
    ],
)
def test_a_table_with_no_answer_gets_the_cause_and_a_mended_file_keeps_the_choices(page, changes, message):
    adjusted(page.upload("men.csv", csv(WCGS.assign(**changes))))
    assert message in page.text.split("What was done")[0]
    assert "25.8% of chd" in page.upload("mended.csv", csv(WCGS)).text


def test_an_unreadable_file_is_explained_and_loses_no_choices(page):
    adjusted(page.upload("men.csv", csv(WCGS)))
    assert "No result." in page.upload("report.pdf", b"%PDF-1.7\n\x00\x01\x02").text
    assert "25.8% of chd" in page.upload("men.csv", csv(WCGS)).text


def test_a_workbooks_data_sheet_is_chosen_and_another_can_be(page):
    workbook = BytesIO()
    with pd.ExcelWriter(workbook) as writer:
        pd.DataFrame({"About": ["A cover page"]}).to_excel(writer, sheet_name="Cover", index=False)
        WCGS.to_excel(writer, sheet_name="All", index=False)
        WCGS.head(1000).to_excel(writer, sheet_name="Some", index=False)
    assert "3,154 rows" in page.upload("men.xlsx", workbook.getvalue()).text
    assert "1,000 rows" in page.set("selectbox", "Sheet", "Some").text


def test_an_ambiguous_file_is_said_to_be_and_the_user_settles_it(page):
    page.upload("men.csv", csv(WCGS.assign(seen="01/02/2024")))
    assert "Choose under “Reading the file”" in page.text
    assert "2024-01-02" in page.set("selectbox", "Dates", "False").text
    assert "Choose under" not in page.text
    assert "2024-02-01" in page.set("selectbox", "Dates", "True").text


def test_nothing_from_an_upload_enters_the_url_or_another_visit(page, visit):
    adjusted(page.upload("men.csv", csv(WCGS))).set("text_input", "The illness", "heart disease")
    page.set("selectbox", "Column to prepare", "age").set("text_input", "Cut into", "50")
    assert page.go("home").go(PAGE).url == {"study": "upload"}
    assert "of heart disease is attributable" in page.text
    assert "men.csv" not in visit(PAGE, study="upload").text


def test_a_change_of_tab_neither_reads_nor_fits_again(page, monkeypatch):
    adjusted(page.upload("men.csv", csv(WCGS)))
    monkeypatch.setattr(files, "read_table", None)
    monkeypatch.setattr(par, "compare_models", None)
    for view in tabs.TABS:
        assert "25.8% of chd" in page.go(PAGE, study="upload", view=view).text


def test_a_large_table_waits_for_a_button(page, monkeypatch):
    monkeypatch.setattr(study, "_SLOW_CELLS", 1000)
    assert "attributable to smoker" not in adjusted(page.upload("men.csv", csv(WCGS))).text
    page.control("button", "Work out the fraction").click()
    assert "25.8% of chd" in page.run().text


def test_names_and_values_from_a_file_reach_no_markdown(page):
    name = "![a](b.png) <i>smoking</i>"
    page.upload(
        "*men*.csv",
        csv(WCGS.assign(smoker=WCGS["smoker"].map({0: "never", 1: "<b>=1</b>"})).rename(columns={"smoker": name})),
    )
    for view in tabs.TABS:
        page.go(PAGE, study="upload", view=view)
        assert f"attributable to {name}" in page.text
        assert "<i>smoking" not in page.markup + str(page.figures)
        labels = [getattr(element, "label", "") for element in page.app.main]
        assert "b.png" not in str([labels, [radio.options for radio in page.app.radio]])


def test_a_typed_name_never_labels_another_columns_result(page):
    page.upload("men.csv", csv(WCGS)).set("text_input", "Being exposed", "cigarettes")
    assert "attributable to cigarettes" in page.text
    assert "cigarettes" not in page.set("selectbox", "Risk factor", "type_a").text


def test_a_range_filter_outlasts_banding(page):
    page.upload("men.csv", csv(WCGS)).set("selectbox", "Column to prepare", "age").set(
        "number_input", "Keep only rows from", 50.0
    )
    assert f"among {(WCGS['age'] >= 50).sum():,} people" in page.set("text_input", "Cut into", "55").text


def test_a_choice_that_new_bands_remove_stops_the_answer_until_the_user_has_seen_it(page):
    page.upload("men.csv", csv(WCGS)).set("selectbox", "Risk factor", "age").set("text_input", "Cut into", "45, 50")
    page.set("selectbox", "Which value is unexposed", "45 to under 50").set("text_input", "Cut into", "45, 52")
    assert "the reference (45 to under 50) is no longer on offer" in page.run().text
    assert "is attributable" not in page.text
    page.control("button", "Carry on").click()
    assert "attributable to age (against under 45)" in page.run().text


def test_covariates_outlast_a_change_of_risk_factor(page):
    page.upload("men.csv", csv(WCGS.assign(tall=WCGS.index % 2))).set("multiselect", "Allow for", ["tall", "type_a"])
    assert "attributable to type_a, allowing for tall (" in page.set("selectbox", "Risk factor", "type_a").text


def test_a_file_with_other_columns_starts_afresh(page):
    page.upload("men.csv", csv(WCGS)).set("radio", "How were people", "prospective")
    page.upload("study.csv", b"smoking,cases,controls\nnever,20,100\ncurrent,80,100\n")
    # 0.8 × (1 − 1 / 4)
    assert "60.0% of the illness" in page.text


def test_cases_beside_a_population(page):
    page.upload("t.csv", b"smoking,cases,population\nnever,200,1000\ncurrent,300,600\n")
    # 1 − 0.2 / (500 / 1,600)
    assert "36.0% of the illness" in page.text
    assert "among 1,600 people" in page.text


@pytest.mark.parametrize("name", ["Total", "England"])
def test_a_total_row_is_warned_of_until_it_is_filtered_out(page, name):
    page.upload("t.csv", f"smoking,cases,controls\nnever,20,100\ncurrent,80,100\n{name},100,200\n".encode())
    assert f"has {name}, which looks like a total" in page.text
    assert "looks like a total" not in page.set("multiselect", "Keep only", ["never", "current"]).text
    assert "of 100 cases among 300 people" in page.text


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"smoker": 2 - WCGS["smoker"]}, "Choose which value of 'smoker' is unexposed, from 1, 2"),
        ({"chd": WCGS["chd"] * (1 + WCGS["type_a"])}, "Choose which values of 'chd' mean ill, from 0, 1, 2"),
        ({"chd": 0}, "Column 'chd' is 0 for everyone"),
    ],
)
def test_codes_that_could_run_either_way_are_asked_about(page, changes, message):
    assert message in page.upload("men.csv", csv(WCGS.assign(**changes))).text
