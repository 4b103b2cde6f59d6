"""A change of shift, and what the other roles see meanwhile."""

from playwright.sync_api import expect

from tests.support.desk import FACING, LOOPS, Desk, proposal


def test_a_handover(stack, open_page):
    area = stack.add_area(LOOPS)
    logins = [stack.add_user(name, role="dispatcher", area=area) for name in ("early-turn", "late-turn")]
    desk = Desk(stack, area, logins[0])
    assert all(desk.command(event)["ok"] for event in [*FACING, proposal("1")])

    early = open_page(stack, logins[0])
    early.click("text=Start shift…")
    early.click("text=Accept and start my shift")
    early.click("text=Hand over…")
    early.fill("#handover textarea", "Rails are <b>greasy</b> at B.")
    early.click("text=Save the note")
    expect(early.locator("#handover")).to_be_hidden()
    early.close()

    late = open_page(stack, logins[1])
    expect(late.locator("#on-duty")).to_have_text("On duty: early-turn")
    late.click("#stop-all")
    expect(late.locator("#stop-count")).to_have_text("STOP order on 2 trains")
    late.click("#change-mode")
    for field in late.locator("#command input").all():
        field.fill("CTC is back")
    late.click("#command [type=submit]")
    handover = late.locator("#handover")
    for words in ("you are not on duty", "Rails are <b>greasy</b> at B.", "Train 901 to B1U", "Stopped by notice"):
        expect(handover).to_contain_text(words)

    assert desk.command({"type": "possession.take", "possession": "1", "blocks": ["E"], "note": "Tamping"})["ok"]
    late.click("text=Accept and relieve early-turn")
    expect(handover).to_contain_text("has changed since you read it")
    expect(handover).to_contain_text("Tamping")
    late.click("text=Accept and relieve early-turn")
    expect(late.locator("#on-duty")).to_have_text("On duty: late-turn (you)")
    expect(late.locator("#command p[role=alert]").first).to_be_hidden()
    assert desk.command({"type": "warrant.cancel", "warrant": "1", "automatic": True})["reason"] == "not_on_duty"
    late.goto(f"/areas/{area}/register/")
    expect(late.locator("main")).to_contain_text("Relieves early-turn. Accepts: emergency mode; warrant 1")


def test_what_each_role_may_not_do(stack, open_page, page_problems):
    area = stack.add_area(LOOPS)
    desk = Desk(stack, area, stack.add_user())
    assert all(desk.command(event)["ok"] for event in [*FACING, proposal("1")])

    def page_of(role):
        return open_page(stack, stack.add_user(f"only-{role}", role=role, area=area))

    for role, links in (
        ("dispatcher", []),
        ("administrator", ["Cab", "Admin"]),
        ("engineer", ["Admin"]),
        ("viewer", []),
    ):
        page = page_of(role)
        expect(page.locator("#on-duty")).to_have_text("Nobody on duty")
        page.click("#trains .row")
        assert [link for link in page.locator(".masthead nav a").all_inner_texts() if link in ("Cab", "Admin")] == links
        page.click("[data-tab=notices]")
        expect(page.locator("text=Write a notice…")).to_be_attached()
        orders = page.locator("button.command:visible, .begins-order:visible, #stop-all:visible, #shift:visible")
        assert bool(orders.count()) == (role in ("dispatcher", "administrator")), role
        if role != "viewer":
            page.close()

    stack.run("user", "revoke", "only-viewer", "--role", "viewer")
    expect(page.get_by_role("alert")).to_contain_text("You have no role here")
    page.click("text=Go to your own pages")
    expect(page.locator("h1")).to_have_text("You have no role yet")

    phone = page_of("driver")
    assert phone.url.endswith(f"/areas/{area}/cab/")
    assert phone.goto(f"/areas/{area}/").status == 403
    expect(phone.get_by_role("alert")).to_contain_text("Your role here is driver.")
    assert all("403" in problem for problem in page_problems)
    page_problems.clear()
