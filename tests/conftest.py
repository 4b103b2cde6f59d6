"""Fixtures for tests of the running product. Nothing here starts unless a test asks for it."""

from collections.abc import Callable, Generator, Iterator
from pathlib import Path
from typing import TYPE_CHECKING

import pytest

from tests.support.stack import Stack

if TYPE_CHECKING:
    from playwright.sync_api import Browser, Page

_SERVERS = {"_shared_stack", "own_stack", "new_trial", "evidence", "browser"}


@pytest.fixture(scope="session")
def _shared_stack(tmp_path_factory: pytest.TempPathFactory) -> Iterator[Stack]:
    shared = Stack(tmp_path_factory.mktemp("stack"))
    try:
        yield shared.start()
    finally:
        shared.stop()


@pytest.fixture(scope="module")
def stack(_shared_stack: Stack) -> Iterator[Stack]:
    """One `blockpost serve` for everybody. Import your own area, and kill nothing."""
    yield _shared_stack
    _shared_stack.retire_areas()  # each would go on ticking, and slow every later test


@pytest.fixture
def own_stack(tmp_path: Path) -> Iterator[Stack]:
    """An empty data folder and no server yet: start, kill and restart it as you like."""
    own = Stack(tmp_path)
    yield own
    own.stop()


@pytest.fixture(scope="module")
def browser() -> Iterator["Browser"]:
    # Not for the whole session: while Playwright runs, asyncio.run() cannot be used in this thread.
    from playwright.sync_api import expect, sync_playwright

    from tests.support.browser import launch

    expect.set_options(timeout=60_000)
    with sync_playwright() as playwright:
        yield launch(playwright)


@pytest.fixture
def page_problems() -> list[str]:
    """Console errors and requests to other hosts. A test that causes some on purpose checks and clears them."""
    return []


@pytest.fixture
def open_page(browser: "Browser", page_problems: list[str]) -> Iterator[Callable[..., "Page"]]:
    """`open_page(stack, (name, password))` gives a logged-in page; without a login, a stranger's."""
    from tests.support.browser import log_in, watched_page

    pages = []

    def opener(stack: Stack, login: tuple[str, str] | None = None) -> "Page":
        pages.append(watched_page(browser, stack.url, page_problems))
        if login:
            log_in(pages[-1], *login)
        return pages[-1]

    yield opener
    problems = list(page_problems)
    for page in pages:
        page.context.close()
    assert not problems


@pytest.fixture
def page(stack: Stack, open_page: Callable[..., "Page"]) -> "Page":
    """A dispatcher logged in to the shared stack. Addresses may be relative."""
    return open_page(stack, stack.add_user())


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items: list[pytest.Item]) -> None:
    for item in items:
        if "browser" in getattr(item, "fixturenames", ()):
            item.add_marker(pytest.mark.browser)
    # Files with servers are long and wait a lot. They go first, so that the short ones fill the gaps and the end.
    slow = {item.path for item in items if _SERVERS.intersection(getattr(item, "fixturenames", ()))}
    items.sort(key=lambda item: item.path not in slow)


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item: pytest.Item) -> Generator[None, pytest.TestReport, pytest.TestReport]:
    report = yield
    if report.failed:
        for name, value in getattr(item, "funcargs", {}).items():
            if isinstance(value, Stack):
                report.sections.append((f"server log of {name}", value.log()[-8000:]))
    return report
