"""A real Chromium that notices what a user would not: console errors, and requests to other hosts."""

import subprocess
import sys
from pathlib import Path
from urllib.parse import urlsplit

from playwright.sync_api import Browser, Page, Playwright, sync_playwright

from tests.support.chromium import install_debians, installed_chromium

QUIET = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]
# Chromium draws its own address bar as a web page, at a second of processor time for each window. This switch replaces
# Playwright's, so the second line repeats what matters of that.
QUIET += [
    "--disable-features=WebUIOmniboxPopup,WebUIOmniboxAimPopup,InitialWebUI,WebUIReloadButton,PreloadTopChromeWebUI,"
    "HttpsUpgrades,PaintHolding,MediaRouter,OptimizationHints,NetworkTimeServiceQuerying,PreconnectToSearch,AimEnabled"
]


def launch(playwright: Playwright) -> Browser:
    return playwright.chromium.launch(executable_path=installed_chromium(), args=QUIET)


def watched_page(browser: Browser, url: str, problems: list[str]) -> Page:
    """A page of its own, with `url` as the base address. Whatever goes wrong is added to `problems`."""
    context = browser.new_context(base_url=url, viewport={"width": 1600, "height": 900})
    context.set_default_timeout(60_000)

    def check(address: str) -> None:
        parts = urlsplit(address)
        if parts.scheme not in ("data", "blob") and parts.netloc != urlsplit(url).netloc:
            problems.append(f"request to another host: {address}")

    page = context.new_page()
    page.on("request", lambda request: check(request.url))
    page.on("websocket", lambda socket: check(socket.url))
    page.on("pageerror", lambda error: problems.append(f"uncaught: {error}"))
    page.on("console", lambda m: problems.append(f"{m.text} ({m.location['url']})") if m.type == "error" else None)
    return page


def log_in(page: Page, name: str, password: str) -> None:
    page.goto("/login/")
    page.fill("[name=username]", name)
    page.fill("[name=password]", password)
    page.press("[name=password]", "Enter")
    page.wait_for_url(lambda url: "/login/" not in url)


def _install() -> None:
    """Get a browser if there is none: Debian's when we may install packages, else Playwright's own."""
    if installed_chromium():
        return
    with sync_playwright() as playwright:
        if Path(playwright.chromium.executable_path).exists():
            return
    if install_debians():
        return
    sys.exit(subprocess.run([sys.executable, "-m", "playwright", "install", "chromium"], check=False).returncode)


if __name__ == "__main__":
    _install()
