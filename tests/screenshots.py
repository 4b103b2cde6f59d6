"""Makes the pictures in docs/images from the running demo: `python -m tests.screenshots`."""

import tempfile
from pathlib import Path

from playwright.sync_api import expect, sync_playwright

from tests.support.browser import launch, log_in, watched_page
from tests.support.stack import Stack

IMAGES = Path(__file__).parents[1] / "docs/images"


def take(stack: Stack) -> None:
    with sync_playwright() as playwright:
        page = watched_page(launch(playwright), stack.url, [])
        page.set_viewport_size({"width": 1920, "height": 1080})
        log_in(page, *stack.demo_login())
        page.wait_for_selector("body[data-feed=live]")
        page.locator("#diagram .label.discriminated").nth(3).wait_for()
        page.wait_for_timeout(50_000)  # for the trains to get out on the line
        page.locator("#trains .row").first.click()
        page.mouse.move(0, 0)
        page.screenshot(path=IMAGES / "dashboard.png")

        page.set_viewport_size({"width": 1366, "height": 768})
        stack.stop()
        expect(page.locator("#stale")).to_be_visible()
        page.screenshot(path=IMAGES / "stale.png")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        demo = Stack(Path(folder))
        try:
            take(demo.start("demo"))
        finally:
            demo.stop()
