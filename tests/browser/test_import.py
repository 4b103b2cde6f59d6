"""From a spreadsheet to a line on the dashboard, as a track engineer would go."""

from pathlib import Path

from playwright.sync_api import expect

SHEET = """Ferrocarril del Valle;;
Estación;P.K.;Vías
Ávila;0,5;2
Berrocal;3,2;1
Cardeñosa;7+850;2
Duruelo;12,4;3
<b>El Oso</b>;15;1
Fontiveros;19,75;2
Gotarrendura;24;2
Hernansancho;27,1;1
Íscar;31,6;2
Junciana;35;1
"""


def send(page, name, text):
    page.set_input_files("[name=file]", {"name": name, "mimeType": "text/csv", "buffer": text.encode("cp1252")})
    page.get_by_role("button", name="Read and preview").click()


def test_ten_rows_become_a_published_line(stack, open_page):
    page = open_page(stack, stack.add_user("engineer", admin=True))
    page.goto("/admin/track/area/")
    page.get_by_role("link", name="Import", exact=True).click()
    page.select_option("[name=timezone]", "Europe/Madrid")
    send(page, "Valle.csv", SHEET.replace("12,4", "8"))
    expect(page.locator("#refusal")).to_contain_text("Row 6, column km: Duruelo is only 150 m from Cardeñosa")

    page.get_by_role("link", name="import it again").click()
    send(page, "Valle.csv", SHEET)
    expect(page.locator(".counts").first).to_be_visible()  # until then the page reloads itself
    page.reload()
    expect(page.locator(".counts div", has_text="stations").locator("dd")).to_have_text("10")
    expect(page.locator("#notes")).to_contain_text("Windows-1252")
    expect(page.frame_locator("iframe").get_by_text("<b>El Oso</b>")).to_be_visible()
    assert page.request.get("/areas/valle/").status == 404

    page.get_by_role("button", name="Store in the draft").click()
    page.get_by_role("button", name="Publish").click()
    expect(page.locator(".messagelist")).to_contain_text("is in force")
    page.goto("/areas/valle/")
    page.wait_for_selector("body[data-feed=live][data-timezone='Europe/Madrid']")
    expect(page.locator("#diagram .label.station")).to_have_count(10)

    page.goto("/admin/track/area/?q=valle")
    page.get_by_role("link", name="valle", exact=True).click()
    page.get_by_role("link", name="Spreadsheets").click()
    with page.expect_download() as download:
        page.get_by_role("link", name="stations as CSV").click()
    page.get_by_role("link", name="import it").click()
    send(page, "stations.csv", Path(download.value.path()).read_text("utf-8-sig").replace("Berrocal", "Berrocalejo"))
    expect(page.locator("#changes li")).to_have_text(["Stations changed: BER"])
    page.get_by_role("button", name="Discard").click()
    expect(page.locator(".messagelist")).to_contain_text("discarded")

    stack.run("export", "valle", "--output", "valle.xlsx")
    assert "is unchanged" in stack.run("import", "valle.xlsx").stdout
