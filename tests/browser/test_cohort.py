import pytest
from playwright.sync_api import expect

from benchmarks import live

PBC3 = live.ROOT.parent / "shared" / "test-data" / "cohort" / "pbc3.csv"


@pytest.mark.skipif(not PBC3.exists(), reason="The PBC3 file is not beside the checkout.")
def test_the_lectures_trial_is_uploaded_and_gives_its_hazard_ratio(visitor):
    page = visitor.open("cohort?study=upload")
    page.locator("input[type=file]").set_input_files(PBC3)
    visitor.reads("Hazard ratio 0.94")
    for name in ("alb", "bili", "sex", "age"):
        visitor.chooses("Allow for", name)
        visitor.reads(name)
        page.keyboard.press("Escape")
    page.get_by_text("Model options", exact=True).click()
    visitor.chooses("Effect per doubling", "bili")
    visitor.reads("Hazard ratio 0.60 (0.39 to 0.93)")
    page.keyboard.press("Escape")
    page.get_by_role("tab", name="Hazard ratios").click()
    expect(page.locator(".js-plotly-plot").first).to_contain_text("2.09 (1.80 to 2.44)")
    visitor.has_query(study="upload", view="model")
