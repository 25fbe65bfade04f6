"""Two people on one server."""

from playwright.sync_api import expect


def survey(exposure, ill_if_exposed):
    rows = f"1,{exposure},{ill_if_exposed}\n0,{exposure},{100 - ill_if_exposed}\n1,never,10\n0,never,90\n"
    return {"name": "survey.csv", "mimeType": "text/csv", "buffer": f"ill,exposure,count\n{rows}".encode()}


def test_two_visitors_uploads_of_the_same_name_stay_apart(new_visitor, shared_server):
    first, second = new_visitor(shared_server), new_visitor(shared_server)
    first.open("attributable_risk?study=upload").locator("input[type=file]").set_input_files(survey("solvents", 20))
    first.reads("33.3%")

    second.open(first.page.url.removeprefix(f"{shared_server}/"))
    assert "solvents" not in second.page.content()
    second.page.locator("input[type=file]").set_input_files(survey("asbestos", 40))
    second.reads("60.0%")

    # Coming back makes the first page afresh, now that the server holds both files.
    first.goes_to("Attributable fraction")
    first.goes_to("Attributable risk")
    first.reads("33.3%")
    for visitor, own, other in ((first, "solvents", "asbestos"), (second, "asbestos", "solvents")):
        visitor.page.get_by_role("button", name="Change").click()
        expect(visitor.page.locator(".file-rows")).to_contain_text(own)
        assert other not in visitor.page.content()
