"""What a screen is told, so that it need decide nothing. All of it is read from deltas."""

from tests.support import scenarios
from tests.support.desk import LINE_OF_STEPS
from tests.support.scenarios import EPOCH
from twin.core import Twin
from twin.features.detection.switches import THROW_TIMEOUT
from twin.feed import Feed


class Screen:
    def __init__(self, name):
        self.network = scenarios.network(name, {"link_timeout": 600, "report_timeout": 30})
        self.twin = Twin(self.network)
        self.feed = Feed(self.twin)

    def after(self, type, at=0, **fields):
        outcome = self.twin.apply({"type": type, "at": EPOCH + at, **fields})
        assert outcome.ok, outcome.detail
        self.feed.delta()
        return self.feed.state


def test_a_switch_is_overdue_from_the_moment_of_its_alarm_until_it_arrives():
    screen = Screen("junction")
    for _, event, _ in scenarios.expand([{"all": "vacant"}], screen.network):
        screen.twin.apply(event)
    name, due = screen.network.switches[0].id, THROW_TIMEOUT + screen.network.rules.detection_delay

    def seen(state):
        alarmed = any(alarm["kind"] == "switch_failed" and alarm["active"] for alarm in state["alarms"])
        return state["switches"][name]["screen"]["overdue"], alarmed

    assert seen(screen.after("switch.command", switch=name, position="reverse")) == (False, False)
    assert seen(screen.after("tick", due - 0.1)) == (False, False)
    assert seen(screen.after("tick", due)) == (True, True)
    assert seen(screen.after("switch", due + 1, switch=name, position="reverse")) == (False, False)


def test_a_warrants_open_steps_follow_it_and_its_train():
    screen, open_in = Screen("loops"), {}
    for command in LINE_OF_STEPS:
        screen.twin.apply({**command, "at": EPOCH})  # one of them is refused
        if warrant := screen.after("tick")["warrants"].get("w1"):
            open_in[warrant["state"]] = warrant["screen"]["steps"]
    assert open_in["proposed"] == ["send", "dictate", "cancel"]
    assert open_in["read"] == ["read back", "cancel"]
    assert open_in["in_force"] == ["complete", "cancel"]

    def shown(*event, **fields):
        found = screen.after(*event, **fields)["warrants"]["w1"]["screen"]
        return found["open"], found["steps"]

    report = {"train": "901", "front": {"track": "a1", "offset": 350}, "direction": "up", "ahead": 5, "behind": 5}
    assert shown("warrant.cancel", 1, warrant="w1") == (True, [])
    assert shown("position", 2, speed=3, **report) == (True, [])
    assert shown("position", 3, speed=0, **report) == (True, ["confirm the stop"])
    assert shown("tick", 40) == (True, [])  # the report has gone stale
    assert shown("position", 41, speed=0, **report) == (True, ["confirm the stop"])
    assert shown("warrant.cancel_confirmed", 42, warrant="w1") == (False, [])


def test_a_notice_may_be_dictated_until_it_is_read_or_overtaken():
    screen = Screen("line")

    def copies(type, **fields):
        notices = screen.after(type, **fields)["notices"]
        shown = (notice["trains"]["901"]["screen"] for notice in notices.values())
        return [(copy["steps"], copy["overtaken"]) for copy in shown]

    unread, overtaken, read = (["dictate"], False), ([], True), ([], False)
    assert copies("notice.send", notice="1", template="stop", trains=["901"]) == [unread]
    assert copies("notice.send", notice="2", template="resume", trains=["901"]) == [overtaken, unread]
    assert copies("notice.send", notice="3", template="stop", trains=["901"]) == [overtaken, overtaken, unread]
    assert copies("notice.dictated", notice="3", train="901")[1:] == [overtaken, read]
