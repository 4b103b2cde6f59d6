"""A Spanish browser, through a warrant and over every page, with no English left on the screen."""

import os
import re
from collections import Counter

from playwright.sync_api import expect

from ops.language import catalogue, locales
from tests.browser.test_cab import PHONE
from tests.browser.test_warrants import Screen

# Hidden dialogs and tooltips count too.
WORDING = """() => [
    ...document.querySelectorAll("title, body *:not(script, style, noscript, pre, code, [lang=en], kbd)"),
].flatMap((node) => [
    ...[...node.childNodes].filter((child) => child instanceof Text).map((child) => child.data),
    ...["title", "aria-label", "placeholder"].map((name) => node.getAttribute(name) ?? ""),
])"""
NAMES = {"be", "dispatcher", "driver", "admin", "field", "trolley", "start", "end"}  # in the test's own data
QUOTED = "Language: es"  # the register keeps a change of wording as it was stored


def words(text):
    """Blanks and codes such as read_back_mismatch are in no language."""
    return set(re.findall(r"[^\W\d_]{2,}", re.sub(r"\{\w+\}|%\(\w+\)s|\w+_\w+", "", text).lower()))


def english_only():
    """Words that the catalogues have in English, and in Spanish never or only to name a file's column."""
    entries = catalogue.read(locales.path_of(locales.BUILT_IN, "es"))
    english = Counter(word for entry in entries for word in words(f"{entry.msgid} {entry.msgid_plural}"))
    spanish = Counter(word for e in entries for word in words(" ".join([e.msgstr, *e.msgstr_plural.values()])))
    return {word for word, uses in english.items() if uses > 5 * spanish[word]} - NAMES


def test_a_warrant_and_every_page_in_spanish(stack, open_page):
    english, left = english_only(), set()

    def read(page, name):
        left.update(
            f"{name}: {text.strip()}" for text in set(page.evaluate(WORDING)) - {QUOTED} if words(text) & english
        )
        if page.evaluate("document.documentElement.scrollWidth > innerWidth"):
            left.add(f"{name} is wider than the window")
        if folder := os.environ.get("PICTURES"):
            page.screenshot(path=f"{folder}/{name}.png")

    screen = Screen(stack, open_page, detected=True, name="Alda–Bera")
    page, area = screen.page, screen.area
    admin = open_page(stack, stack.add_user("admin", admin=True))
    admin.goto("/admin/wording/wording/")
    links = admin.locator("#content tbody a").evaluate_all("all => all.map((link) => link.pathname)")
    admin.goto(max(links, key=lambda link: int(link.split("/")[4])))  # the newest area
    admin.select_option("select[name=language]", "es")
    admin.get_by_role("button", name="Save").click()
    screen.state(lambda state: state["language"] == "es")

    page.get_by_text("Menu").click()
    page.get_by_role("button", name="Español").click()
    expect(page.locator("#mode-name")).to_have_text("Explotación normal")
    screen.order(
        {"type": "mode", "mode": "emergency", "note": "CTC caído"},
        {"type": "place", "train": "901", "front": {"track": "a1", "offset": 350}, "direction": "up"},
    )
    phone = open_page(stack, stack.add_user("driver"))
    phone.set_viewport_size(PHONE)
    phone.goto(f"/areas/{area}/cab/")
    phone.get_by_role("button", name="Español").click()
    expect(phone.locator("#sign-on-button")).to_have_text("Tomar el servicio")
    read(phone, "cab-sign-on")
    phone.select_option("#train", "901")
    phone.click("#sign-on-button")
    expect(phone.locator("#cards")).to_contain_text("SIN BLOQUEO")

    read(page, "roll-call")
    screen.panel.get_by_role("button", name="Tren 901", exact=True).click()
    expect(screen.panel.locator(".row[data-id=BU]")).to_contain_text("4,09 km")
    read(page, "limits")
    screen.panel.locator(".row[data-id=BU]").click()
    screen.press("Proponer el bloqueo")
    screen.press("Enviar a la cabina")
    phone.get_by_role("button", name="Lo he leído").click()
    expect(phone.locator("#cards .pending")).to_contain_text("«Tren 901, límite BU»")
    read(phone, "cab-pending")
    screen.panel.get_by_label("Tren colacionado").fill("901")
    screen.panel.get_by_label("Límite colacionado").fill("B1U")
    screen.press("Comprobar la colación")
    expect(screen.refusal).to_contain_text("NO está en vigor")
    read(page, "read-back")
    screen.panel.get_by_label("Tren colacionado").fill("901")
    screen.panel.get_by_label("Límite colacionado").fill("BU")
    screen.press("Comprobar la colación")
    expect(phone.locator(".valid")).to_contain_text("EN VIGOR")
    expect(phone.locator(".valid")).to_contain_text("desde Alda, PK 1+350")
    read(phone, "cab-in-force")

    screen.order({"type": "place", "train": "902", "front": {"track": "m", "offset": 3000}, "direction": "up"})
    expect(page.locator("#alarms")).to_contain_text("Bloqueo invadido: 902")
    expect(phone.locator("#cards")).to_contain_text("NO SE MUEVA")
    read(phone, "cab-obstructed")
    page.locator("#trains .row").first.click()
    read(page, "alarm")
    page.click("#stop-all")
    expect(page.locator("[data-tab=notices] small")).to_have_text("1 sin leer")
    read(page, "stop")
    page.click("#shift")
    expect(page.locator("#handover")).to_contain_text("Detenido por el BOI")
    read(page, "handover")
    screen.order({"type": "notice.send", "notice": "2", "template": "resume", "everyone": True})
    expect(page.locator("#radio section", has_text="Leídos o superados")).to_contain_text("BOI 1: Alto")
    expect(page.locator("[data-tab=notices] small")).to_have_text("1 sin leer")

    # From the header, so that a new page is walked without being listed here.
    addresses = page.locator(".masthead :is(nav, .pages) a").evaluate_all("all => all.map((link) => link.pathname)")
    for address in (each for each in addresses[1:] if not each.endswith("/cab/")):
        page.goto(address)
        if page.locator("#area-bar").count():
            expect(page.locator("#mode-name")).not_to_be_empty()
        expect(page.locator("body[data-feed=connecting]")).to_have_count(0)
        read(page, address.split("/")[-2])
    assert not left, "\n".join(sorted(left))
