"""The content security policy. Every browser test runs under it, and fails on a violation; here are the other pages."""

import pytest
from playwright.sync_api import expect

from deploy.server.policy import POLICY

pytestmark = pytest.mark.long


@pytest.mark.parametrize("everywhere", [False, pytest.param(True, marks=pytest.mark.long)])
def test_the_admin_and_the_api_reference_work_under_the_policy(stack, field, open_page, everywhere):
    page = open_page(stack, stack.add_user("admin", admin=True))
    page.goto("/admin/")
    links = page.locator("#content-main a").evaluate_all("links => links.map((link) => link.pathname)")
    assert len(set(links)) > 15
    for address in set(links) if everywhere else ["/admin/track/beacon/add/", "/admin/api/gateway/"]:
        answer = page.goto(address)
        assert answer.ok and answer.headers["content-security-policy"] == POLICY, address

    page.goto("/api/v1/docs")
    page.locator(".opblock-summary", has_text="/state").first.click()
    page.get_by_role("button", name="Try it out").click()
    page.get_by_placeholder("area").fill(field.area)
    page.get_by_role("button", name="Execute").click()
    expect(page.locator(".live-responses-table")).to_contain_text("vacant")


def test_markup_that_got_into_a_page_could_neither_run_nor_restyle_it(page, page_problems):
    page.evaluate(
        """() => {
        window.refused = [];
        addEventListener("securitypolicyviolation", (event) => refused.push(event.effectiveDirective));
        document.body.insertAdjacentHTML("afterbegin", `<button id=in style="color: red" onclick="ran = 1">x</button>`);
        document.body.appendChild(document.createElement("script")).append("ran = 1");
        document.body.appendChild(document.createElement("style")).append("body { display: none }");
    }"""
    )
    page.click("#in")
    page.wait_for_function("() => new Set(refused).size === 4")
    assert page.evaluate("window.ran") is None
    assert all("Content Security Policy" in problem for problem in page_problems)
    page_problems.clear()
