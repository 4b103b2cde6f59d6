from pathlib import Path

import pytest
from playwright.sync_api import expect

from tests.api.wiring import add_lines
from tests.support.traffic import LINE, TRAINS, dated, trip

pytestmark = pytest.mark.long


def test_the_culprits_stand_out_and_lead_to_the_history(stack, page):
    [(area, token)], faulty = add_lines(stack, "statistics-", 1, LINE), TRAINS[-1]
    page.goto(f"/areas/{area}/statistics/")
    expect(page.locator(".headline")).to_contain_text("We cannot tell")

    trips = [trip(train, drift=300 * (train == faulty), dead="T5") for train in (*TRAINS[:3], faulty, faulty)]
    stack.send(area, token, dated([event for events in trips for event in events]))
    stack.state(area, token)
    page.reload()
    expect(page.locator(".headline")).to_have_text(f"Only in part: not for train {faulty}, and not in block T5.")
    titles = [f"Train {faulty}: suspect its odometer", "Block T5: suspect its track circuit"]
    expect(page.locator("#findings h2")).to_have_text(titles)
    expect(page.locator("#by-train .ytick")).to_have_text([faulty, *TRAINS[:3]])
    expect(page.locator("#by-day .point").first).to_be_visible()
    page.click("#by-block summary")
    expect(page.locator("#by-block tbody tr").first).to_contain_text("T5")

    page.get_by_role("link", name=f"History of train {faulty}").click()
    expect(page.locator("tbody tr")).to_have_count(200)
    assert page.evaluate("window.Plotly") is None
    page.get_by_role("link", name="Older").click()
    expect(page.locator("tbody")).to_contain_text("12+345")
    page.fill("[name=start]", "2020-01-01T00:00")
    page.get_by_role("button", name="Show").click()
    page.wait_for_url("**start=2020**")
    with page.expect_download() as download:
        page.get_by_role("link", name="Download CSV").click()
    assert "from=1577816100" in download.value.url  # midnight in Kathmandu
    assert Path(download.value.path()).read_text().count(",onboard,") == 320
    page.fill("[name=end]", "2020-01-02T00:00")
    page.get_by_role("button", name="Show").click()
    expect(page.locator("main")).to_contain_text("has no position in this period")
    for address in ("statistics/?start=2027-02-01&end=2027-01-01", "history/?start=noon", "history/?after=x"):
        answer = page.request.get(f"/areas/{area}/{address}")
        assert answer.status == 400 and 'class="refusal"' in answer.text()
