import csv
from pathlib import Path

from playwright.sync_api import expect

from tests.api.wiring import add_lines
from tests.support.desk import LINE_OF_STEPS, LOOPS, Desk


def test_new_wording_reaches_a_warrant_the_register_and_its_printout(stack, open_page):
    [(area, token)] = add_lines(stack, "register-", 1, {**LOOPS, "name": "Río Seco", "timezone": "Asia/Kathmandu"})
    page = open_page(stack, stack.add_user("chief", admin=True))
    stack.state(area, token)
    page.goto("/admin/")
    page.get_by_role("link", name="Warrant and notice templates").first.click()
    page.get_by_role("link", name="Río Seco", exact=True).click()
    page.select_option("select[name=language]", "es")
    page.fill("[name=warrant-warrant-es]", "Orden {warrant}: tren {train}. {cautions}")
    page.fill("[name=new-name]", "leaves")
    page.fill("[name=new-es]", "{note}, tren {train}")
    page.get_by_role("button", name="Save").click()
    expect(page.locator("#warrant-warrant .errorlist")).to_have_text("The text must include {limit}.")
    page.fill("[name=warrant-warrant-es]", "Orden {warrant}: tren {train} hasta {limit}. {cautions}")
    page.get_by_role("button", name="Save").click()
    expect(page.locator(".messagelist")).to_contain_text("Saved and in use")

    desk, awkward = Desk(stack, area, stack.add_user()), "=1+1 <b>hojas</b>"
    notice = {
        "type": "notice.send",
        "notice": "n1",
        "template": "leaves",
        "trains": ["902"],
        "fields": {"note": awkward},
    }
    for command in (*LINE_OF_STEPS, notice):
        desk.command(command)
    page.goto(f"/areas/{area}/history/")
    page.get_by_role("link", name="Register").click()
    rows = page.locator("tbody tr")
    expect(rows).to_have_count(9)
    expect(rows.first).to_contain_text(f"{awkward}, tren 902")
    assert rows.first.locator("time").get_attribute("datetime").endswith("+05:45")
    head = page.inner_text("#head")
    checked = stack.run("register", "verify", "--area", area, "--head", head)
    assert checked.stdout == f"{area}: intact, 9 entries, head {head}\n"
    with page.expect_download() as download:
        page.get_by_role("link", name="Download CSV").click()
    last = list(csv.DictReader(Path(download.value.path()).read_text("utf-8-sig").splitlines()))[-1]
    assert (last["by"], last["text"], last["hash"]) == ("dispatcher", f"'{awkward}, tren 902", head)

    page.get_by_label("Words").fill("SEÑAL orden")
    page.get_by_role("button", name="Show").click()
    expect(rows).to_have_count(2)
    page.get_by_role("link", name="Print view").click()
    expect(rows.first).to_contain_text("Warrant proposed")
    expect(rows.first).to_contain_text("Orden w1: tren 901 hasta la señal B1U")
    page.emulate_media(media="print")
    expect(page.locator("#head")).to_be_visible()
    expect(page.locator(".filter")).to_be_hidden()
