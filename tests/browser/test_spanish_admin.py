"""A track engineer who reads Spanish, and the two matchers of finished sentences."""

import pytest
from django.utils import translation
from playwright.sync_api import expect

from ops.language.sentences import sentence
from ops.language.stored import recognised
from tests.browser.test_import import SHEET
from tests.support.sentences import heard
from tests.twin.kernel.test_texts import SAID
from twin.kernel.texts import to_json

AWKWARD = [
    "Train 9 is moving away from St. Pölten (Hbf), the start of service 5. Odd ) text: it is empty.",
    "Km 3+200",
    ".",
]


def in_spanish(stack, open_page):
    page = open_page(stack, stack.add_user("engineer", admin=True))
    page.context.add_cookies([{"name": "django_language", "value": "es", "url": stack.url}])
    return page


def send(page, text):
    page.set_input_files("[name=file]", {"name": "Sierra.csv", "mimeType": "text/csv", "buffer": text.encode()})
    page.get_by_role("button", name="Leer y previsualizar").click()


@pytest.mark.long
def test_from_a_sheet_to_an_edited_line(stack, open_page):
    page = in_spanish(stack, open_page)
    page.goto("/admin/intake/upload/add/")
    send(page, SHEET.replace("12,4", "8"))
    expect(page.locator("#refusal")).to_contain_text("Fila 6, columna km: Duruelo está a solo 150 m de Cardeñosa")
    page.get_by_role("link", name="vuelva a importarlo").click()
    send(page, SHEET)
    expect(page.locator("#notes")).to_contain_text("Donde no se da velocidad, se toman 80 km/h.")
    page.get_by_role("button", name="Guardar en el borrador").click()
    page.get_by_role("button", name="Publicar").click()
    expect(page.locator(".messagelist")).to_contain_text("en vigor")

    page.goto("/admin/track/track/?q=AVI-2")
    page.locator("#result_list tbody tr", has_text="Ávila").get_by_role("link").first.click()
    page.get_by_label("Longitud (m)").fill("250.5")
    page.locator("[name=_save]").click()
    page.get_by_role("link", name="revise y publique").click()
    expect(page.locator("#problems")).to_contain_text("en la vía AVI-2, que mide 250,5 m.")
    expect(page.locator("#changes")).to_have_text("Vías modificadas: AVI-2")
    page.goto("/admin/track/change/?q=AVI-2")
    expect(page.locator("#result_list")).to_contain_text("Cambio en vía AVI-2")
    page.context.clear_cookies(name="django_language")
    page.reload()
    expect(page.locator("#result_list")).to_contain_text("Changed track AVI-2")


def test_scripts_and_templates_translate_alike(stack, open_page):
    page, texts = in_spanish(stack, open_page), [*heard(), *AWKWARD]
    page.goto("/admin/")
    stored = (recognised(str.__str__(text)) for text in texts)
    texts = [to_json(each) for each in (*heard(), *stored, *(said for said, _ in SAID))]
    translate = "async (texts) => texts.map((await import('/static/frontend/js/core/i18n.js')).sentence)"
    with translation.override("es"):
        assert page.evaluate(translate, texts) == [sentence(text) for text in texts]
