"""What the dispatcher sees. tests/browser/test_staleness.py has the faults of the browser's own link."""

import re

import pytest
from playwright.sync_api import expect

from tests.faults.faults import Kill, Pause


@pytest.mark.long
def test_it_says_stale_during_each_fault_and_recovers_without_a_reload(new_trial, open_page, page_problems, tmp_path):
    trial = new_trial("postgresql").begin()
    site, (area,) = trial.site, trial.areas
    page = open_page(site.stack, trial.login)
    page.goto(f"/areas/{area.slug}/")
    banner, counted = page.locator("#stale"), page.locator("#diagram .block[data-id=COUNTED]")
    expect(counted).to_have_attribute("data-state", "occupied")
    page.evaluate("() => { window.neverReloaded = true }")

    for fault in (Kill("worker0"), Kill("redis"), Kill("database"), Kill("web0"), Pause("worker0")):
        expect(banner).to_be_hidden()
        with fault.on(trial):
            expect(banner).to_contain_text("STALE since")
            expect(banner).to_be_visible()
            page.screenshot(path=tmp_path / f"{fault.name}.png")
        trial.await_life()

    site.step_clock(-3600)
    area.field.clock_error -= 3600
    expect(counted).to_have_attribute("data-state", "unknown")
    expect(banner).to_be_hidden()
    expect(page.get_by_text(re.compile("clock was set back by")).first).to_be_visible()
    page.screenshot(path=tmp_path / "set back.png")
    assert page.evaluate("() => window.neverReloaded")
    page.close()
    page_problems[:] = [each for each in page_problems if not re.search("net::ERR|WebSocket|status of 50[03]", each)]
