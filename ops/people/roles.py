"""The one table of what each role may do. Every page, route and socket names one of these rights."""

from typing import Literal

from twin.kernel.texts import say

Right = Literal["watch", "locate", "dispatch", "timetable", "drive", "track", "manage", "instruct", "report"]

RIGHTS: dict[Right, str] = {
    "watch": say("see the diagram and its records"),
    "locate": say("look a place up"),
    "dispatch": say("give orders"),
    "timetable": say("change the timetable"),
    "drive": say("use the cab page"),
    "track": say("edit and publish track data"),
    "manage": say("manage people, gateways and wording"),
    "instruct": say("run drills"),
    "report": say("send reports from the field"),
}

MAY: dict[str, set[Right]] = {
    "viewer": {"watch", "locate"},
    "dispatcher": {"watch", "locate", "dispatch", "timetable"},
    "driver": {"drive", "locate"},
    "engineer": {"watch", "locate", "track"},
    "instructor": {"watch", "locate", "instruct"},
    "administrator": {"watch", "locate", "dispatch", "timetable", "drive", "track", "manage", "instruct"},
    # Tokens, not people.
    "reading gateway": {"watch"},
    "reporting gateway": {"report"},
    "timetable gateway": {"timetable"},
}

ROLE_WORDS = {
    "viewer": say("viewer"),
    "dispatcher": say("dispatcher"),
    "driver": say("driver"),
    "engineer": say("track engineer"),
    "instructor": say("instructor"),
    "administrator": say("administrator"),
}
ROLES = {role: words.capitalize() for role, words in ROLE_WORDS.items()}
