from playwright.sync_api import expect

from benchmarks import live


def test_the_sweep_plays_from_the_keyboard_with_no_help_from_the_server(visitor):
    sent = []
    visitor.page.on("websocket", lambda socket: socket.on("framesent", lambda message: sent.append(message)))
    page = visitor.open("attributable_fraction?view=play")
    before = len(sent)
    page.get_by_role("button", name="Play").press("Enter")
    expect(page.locator(".js-plotly-plot")).to_contain_text("100% exposed, relative risk 1.63: 38.5%")
    page.get_by_role("slider", name="Step, from").press("ArrowLeft")
    expect(page.locator(".js-plotly-plot")).to_contain_text("99% exposed")
    assert len(sent) == before


def test_a_question_hides_the_answer_until_it_is_asked_for(visitor):
    page = visitor.open("attributable_fraction")
    page.get_by_text("Try this", exact=True).click()
    page.get_by_role("button", name="Set up question 1").click()
    expect(page.locator(".question")).to_be_in_viewport()
    expect(page.locator(".answer")).to_be_hidden()
    live.settled(page)
    page.get_by_role("button", name="Reveal the answer").click()
    expect(page.locator(".answer")).to_be_visible()
    expect(page.locator(".js-plotly-plot").first).to_be_visible()


def test_in_presentation_the_answer_and_its_chart_still_fit_a_laptop(visitor):
    page = visitor.open("attributable_fraction?present=yes")
    assert page.locator(".sentence").evaluate("each => parseFloat(getComputedStyle(each).fontSize)") > 26
    expect(page.locator(".js-plotly-plot")).to_be_in_viewport(ratio=0.95)
