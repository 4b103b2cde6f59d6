"""An alarm's whole life, as the dispatcher sees and hears it."""

from playwright.sync_api import expect

# Notes the first pitch of each sound that is really started, and holds sound back until a gesture as browsers do.
LISTEN = """
    window.sounds = [];
    const start = OscillatorNode.prototype.start;
    OscillatorNode.prototype.start = function (when) { sounds.push(this.frequency.value); start.call(this, when); };
    window.AudioContext = class extends AudioContext { constructor() { super(); this.suspend(); } };
"""
MEDIUM, HIGH = 659, 988


def test_an_alarms_life(page, field):
    page.add_init_script(LISTEN)
    page.goto(f"/areas/{field.area}/register/")
    count = page.locator("#alarm-count")
    expect(count).to_have_text("No alarms")
    field.send("axles", block="<b>", disturbed=True)
    expect(count).to_have_text("1 new alarm")
    assert page.evaluate("sounds") == []
    page.get_by_role("button", name="Sound is off").click()
    page.wait_for_function(f"() => sounds.includes({MEDIUM})")
    expect(page.locator("#sound-off")).to_be_hidden()

    count.click()
    alarm = page.locator(".alarm[data-kind=detection_disturbed]")
    expect(alarm).to_contain_text("Let a train sweep the block")
    alarm.locator(".row").click()
    expect(page.locator("#details-title")).to_contain_text("<b>")
    page.keyboard.press("Escape")
    alarm.get_by_role("button", name="Acknowledge").click()
    expect(count).to_have_text("1 active alarm")

    alarm.get_by_role("button", name="Shelve…").click()
    page.keyboard.type("<i>fitter</i> on site\n")
    expect(count).to_have_text("1 shelved")
    page.locator("[data-part=shelved] > summary").click()
    expect(page.locator("[data-part=shelved] .alarm")).to_contain_text("<i>fitter</i> on site")
    alarm.get_by_role("button", name="Unshelve").click()
    expect(count).to_have_text("1 new alarm")

    field.send("switch", switch="W", position=None, failed=True)
    field.send("switch", switch="W", position="normal")
    over = page.locator("[data-part=returned] .alarm")
    expect(over).to_contain_text("Switch failed: W")
    page.get_by_role("button", name="Acknowledge visible").click()
    expect(over).to_have_count(0)
    expect(count).to_have_text("1 active alarm")

    field.send("axles", block="B", count=4)
    field.report("R1", 1500)
    field.send("axles", block="B", count=6)
    urgent = page.locator("#alarms .alarm").first
    expect(urgent).to_have_attribute("data-kind", "unexplained_axles")
    expect(urgent.get_by_role("button", name="Shelve…")).to_have_count(0)
    page.wait_for_function(f"() => sounds.includes({HIGH})")
    urgent.get_by_role("button", name="Acknowledge").click()
    expect(count).to_have_text("2 active alarms")
    heard = page.evaluate("sounds.length")
    page.wait_for_timeout(3500)  # longer than it takes to repeat
    assert page.evaluate("sounds.length") == heard

    page.goto(f"/areas/{field.area}/register/")
    for words in ("alarm acknowledged", "Shelved for 30 min: <i>fitter</i> on site", "alarm unshelved"):
        expect(page.locator("table")).to_contain_text(words, ignore_case=True)
