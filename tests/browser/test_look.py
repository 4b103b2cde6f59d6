"""Every page in both themes, as axe-core and a phone see it."""

import pytest
from axe_playwright_python.base import AXE_SCRIPT
from playwright.sync_api import expect

from tests.support.desk import LINE_OF_STEPS, LOOPS, Desk

pytestmark = pytest.mark.long

# With preloading, axe asks for the admin's imported style sheets at the wrong address.
SERIOUS = """async (options) => (await axe.run({ resultTypes: ["violations"], preload: false, ...options })).violations
    .filter(({ impact }) => ["serious", "critical"].includes(impact))
    .flatMap(({ id, nodes }) => nodes.slice(0, 4).map((node) => `${id}: ${node.target}: ${node.failureSummary}`))"""
COLOURS_ONLY = {"runOnly": ["color-contrast", "link-in-text-block"]}


def faults(page):
    """A theme changes only colours, so the other rules run once."""
    page.evaluate(AXE_SCRIPT)
    found = []
    for theme, options in (("dark", {}), ("light", COLOURS_ONLY)):
        page.emulate_media(color_scheme=theme)
        expect(page.locator("html")).to_have_attribute("data-theme", theme)
        page.wait_for_function("() => !document.getAnimations().some((each) => each instanceof CSSTransition)")
        found += [f"{page.url} ({theme}) {fault}" for fault in page.evaluate(SERIOUS, options)]
    return found


def test_axe_finds_nothing_serious_on_any_page_in_either_theme(stack, open_page):
    area, login = stack.add_area({**LOOPS, "name": "<b>Loops</b>"}), stack.add_user("admin", admin=True)
    desk = Desk(stack, area, login)
    for command in LINE_OF_STEPS:
        desk.command(command)
    stranger = open_page(stack)
    stranger.goto("/login/")
    found = faults(stranger)

    page = open_page(stack, login)
    page.goto(f"/areas/{area}/")
    page.locator("#trains .row").first.click()
    page.keyboard.press("l")
    found += faults(page)
    for key in "/?":
        page.keyboard.press(key)
        found += faults(page)
        page.keyboard.press("Escape")

    # From the header, so that a new page is walked without being listed here.
    pages = page.locator(".masthead :is(nav, .pages) a").evaluate_all("links => links.map((link) => link.pathname)")
    assert {f"/areas/{area}/cab/", f"/areas/{area}/yard/", "/admin/"} <= set(pages)
    admin = [f"/admin/{path}" for path in ("track/area/", "track/area/add/", "intake/upload/add/", "auth/user/")]
    for address in [*pages[1:], "/", *admin]:
        assert page.goto(address).ok, address
        if address.startswith("/admin/"):
            expect(page.locator("#emergencies p", has_text="<b>Loops</b>")).to_contain_text("by admin")
        elif page.locator("#area-bar").count():
            expect(page.locator("#mode-name")).not_to_be_empty()
        found += faults(page)
    assert not found, "\n".join(found)


def test_on_a_phone_the_menu_has_every_page_and_a_chosen_theme_is_kept_and_reaches_the_charts(page, field):
    field.report("R1", 1500)
    page.set_viewport_size({"width": 360, "height": 740})
    field.open(page)
    page.locator("#trains .row").click()
    for part in ("#stop-all", "#details h2", ".menu summary"):
        expect(page.locator(part)).to_be_in_viewport(ratio=1)
    assert page.evaluate("document.documentElement.scrollWidth") == 360

    page.get_by_text("Menu").click()
    page.get_by_role("link", name="Register").click()
    page.wait_for_url("**/register/")
    page.add_script_tag(url="/plotly.min.js")
    page.evaluate(
        """async () => {
        const { draw, themed } = await import("/static/frontend/js/core/chart.js");
        await draw(document.querySelector(".part"), [{ type: "bar", y: [1], marker: { color: [themed("danger")] } }]);
    }"""
    )
    bar, light = page.locator(".bars path"), "rgb(173, 30, 22)"
    expect(bar).to_have_css("fill", light)
    page.get_by_text("Menu").click()
    page.get_by_label("Theme").select_option("dark")
    expect(bar).to_have_css("fill", "rgb(255, 129, 120)")

    # It is known before there is a body to paint.
    page.add_init_script(
        """new MutationObserver(() => document.body && (window.first ??= document.documentElement.dataset.theme ?? ""))
        .observe(document, { childList: true, subtree: true })"""
    )
    page.goto(f"/areas/{field.area}/cab/")
    assert page.evaluate("first") == "dark"
    page.get_by_label("Theme").select_option("auto")
    expect(page.locator("html")).to_have_attribute("data-theme", "light")
