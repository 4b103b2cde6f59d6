"""The table of differences on a small screen."""

from tests.support.networks import plain_line

NAME = "Riosol-Rio-Frio-long-siding-2"
LINES = "nodes => nodes.map((node) => node.getClientRects().length)"


def test_ids_stay_whole_and_every_column_shows_at_1280_px(stack, open_page):
    network = plain_line()
    network["blocks"][0]["id"] = NAME
    slug = stack.add_area(network)
    page = open_page(stack, stack.add_user("engineer", admin=True))
    page.set_viewport_size({"width": 1280, "height": 800})
    page.goto(f"/admin/track/area/?q={slug}")
    page.get_by_role("link", name=slug, exact=True).click()
    page.get_by_role("link", name="3 blocks").click()
    page.get_by_role("link", name=NAME).click()
    page.fill("[name=spans-0-end]", "900")
    page.click("[name=_save]")
    page.get_by_role("link", name="review and publish").click()
    page.wait_for_selector(".difference")
    assert page.eval_on_selector_all(".difference :is(th span, del, ins)", LINES) == [1, 1, 1]
    assert page.eval_on_selector(".scrolling", "box => box.scrollWidth <= box.clientWidth")
