"""Makes the pictures in docs/images from the running demo: `python -m tests.screenshots`."""

import re
import tempfile
from io import BytesIO
from pathlib import Path

from PIL import Image
from playwright.sync_api import Browser, Locator, Page, expect, sync_playwright

from tests.support.browser import launch, log_in, watched_page
from tests.support.desk import FACING, LOOPS, Desk, proposal
from tests.support.stack import Stack

IMAGES = Path(__file__).parents[1] / "docs/images"
SCREEN = {"width": 1440, "height": 900}


def save(shown: Page | Locator, name: str) -> None:
    """With a palette, which makes it a third of the size."""
    picture = Image.open(BytesIO(shown.screenshot())).convert("RGB")
    picture.quantize(256, Image.Quantize.FASTOCTREE).save(IMAGES / f"{name}.png", optimize=True)


def press(page: Page, name: str) -> None:
    page.get_by_role("button", name=name).first.click()


def take(stack: Stack) -> None:
    with sync_playwright() as playwright:
        page = watched_page(launch(playwright), stack.url, [])
        page.set_viewport_size(SCREEN)
        log_in(page, *stack.demo_login())
        page.wait_for_selector("body[data-feed=live]")
        page.get_by_role("button", name="No, thanks").click()
        page.locator("#diagram .label.discriminated").nth(3).wait_for()
        page.wait_for_timeout(50_000)  # for the trains to get out on the line
        page.locator("#trains .row").first.click()
        page.mouse.move(0, 0)
        save(page, "dashboard")

        page.locator("#trains .row", has_text=re.compile(r"Authority|Following|Facing")).first.click()
        page.get_by_role("button", name="Braking curve").click()
        page.wait_for_timeout(30_000)  # for a trail of reports
        save(page, "reservations")
        page.keyboard.press("Escape")

        take_tasks(page)
        take_import(stack, page.context.browser)
        take_cab(stack, page.context.browser)
        take_warrant(stack, page.context.browser)

        page.set_viewport_size({"width": 1366, "height": 768})
        stack.stop()
        expect(page.locator("#stale")).to_be_visible()
        save(page, "stale")


def take_tasks(page: Page) -> None:
    """The steps of docs/first-day.md, and the pages beside the diagram."""
    page.goto("/areas/demo/yard/")
    press(page, "Show")
    page.wait_for_timeout(3000)  # for the charts
    save(page, "yard")

    page.goto("/areas/demo/playback/")
    page.locator("#diagram .label").first.wait_for()
    press(page, "Previous mark")
    page.wait_for_timeout(3000)
    save(page, "playback")

    page.goto("/areas/demo/")
    press(page, "Start shift…")
    expect(page.get_by_role("button", name="Accept and start my shift")).to_be_enabled()
    save(page.locator("dialog[open]"), "shift")
    press(page, "Accept and start my shift")

    press(page, "Place a train…")
    page.locator("#placer select").first.select_option("trolley")
    page.locator("#placer input").first.fill("15+500")
    press(page, "Find")
    page.locator("#placer").get_by_text("towards").first.click()
    save(page, "place")
    page.keyboard.press("Escape")

    press(page, "Tour")
    for _ in range(4):
        press(page, "Next")
    press(page, "Fail the CTC")
    page.get_by_text("Link lost").first.wait_for()
    press(page, "Acknowledge visible")
    press(page, "Enter emergency mode…")
    page.keyboard.type("The CTC is down")
    page.locator("dialog[open]").get_by_role("button", name="Enter emergency mode").click()
    page.get_by_text("Next: Give a warrant").wait_for()
    save(page, "roll-call")


def take_import(stack: Stack, browser: Browser) -> None:
    """A made-up line, from the list of stations that docs/reference/spreadsheets.md shows."""
    stations = b"station,km,loop\nNorthgate,0.5,yes\nMill Halt,3.2,no\nMarket Cross,7+850,yes\n"
    page = watched_page(browser, stack.url, [])
    page.set_viewport_size(SCREEN)
    log_in(page, *stack.add_user("engineer", admin=True))
    page.goto("/admin/track/area/")
    page.get_by_role("link", name="Import", exact=True).click()
    page.set_input_files("[name=file]", {"name": "valley.csv", "mimeType": "text/csv", "buffer": stations})
    press(page, "Read and preview")
    expect(page.frame_locator("iframe").get_by_text("Mill Halt")).to_be_visible(timeout=60_000)
    save(page.locator("#content"), "import")
    page.context.close()


def take_cab(stack: Stack, browser: Browser) -> None:
    """On a made-up line of its own: a warrant in force, and its extension waiting to be read."""
    area, login = stack.add_area(LOOPS), stack.add_user("driver")
    desk, phone = Desk(stack, area, login), watched_page(browser, stack.url, [])
    phone.set_viewport_size({"width": 390, "height": 844})
    log_in(phone, *login)
    phone.goto(f"/areas/{area}/cab/")
    phone.select_option("#train", "901")
    phone.click("#sign-on-button")
    for command in (
        *FACING,
        proposal("1") | {"to": "BU"},
        {"type": "warrant.send", "warrant": "1", "voice": True},
        {"type": "warrant.read_back", "warrant": "1", "train": "901", "to": "BU"},
        proposal("2"),
        {"type": "warrant.send", "warrant": "2"},
    ):
        desk.command(command)
    expect(phone.get_by_role("button", name="I have read it")).to_be_enabled()
    save(phone, "cab")
    phone.context.close()


def take_warrant(stack: Stack, browser: Browser) -> None:
    """On the same made-up line: one warrant in force, and one for the opposing train being given by voice."""
    area, login = stack.add_area(LOOPS), stack.add_user("controller")
    desk, page = Desk(stack, area, login), watched_page(browser, stack.url, [])
    for command in (
        *FACING[:2],
        FACING[2] | {"front": {"track": "e", "offset": 500}},
        proposal("1"),
        {"type": "warrant.send", "warrant": "1", "voice": True},
        {"type": "warrant.read_back", "warrant": "1", "train": "901", "to": "B1U"},
        proposal("2", "902") | {"to": "B2D"},
        {"type": "warrant.send", "warrant": "2", "voice": True},
    ):
        desk.command(command)
    page.set_viewport_size(SCREEN)
    log_in(page, *login)
    page.goto(f"/areas/{area}/#warrant=2")
    expect(page.get_by_role("button", name="Check read-back")).to_be_enabled(timeout=60_000)
    save(page, "warrant")
    page.context.close()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        demo = Stack(Path(folder))
        try:
            take(demo.start("demo"))
        finally:
            demo.stop()
