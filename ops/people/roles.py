"""The one table of what each role may do. Every page, route and socket names one of these rights."""

from typing import Literal

Right = Literal["watch", "locate", "dispatch", "timetable", "drive", "track", "manage", "instruct", "report"]

RIGHTS: dict[Right, str] = {
    "watch": "see the diagram and its records",
    "locate": "look a place up",
    "dispatch": "give orders",
    "timetable": "change the timetable",
    "drive": "use the cab page",
    "track": "edit and publish track data",
    "manage": "manage people, gateways and wording",
    "instruct": "run drills",
    "report": "send reports from the field",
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

ROLES = {
    "viewer": "Viewer",
    "dispatcher": "Dispatcher",
    "driver": "Driver",
    "engineer": "Track engineer",
    "instructor": "Instructor",
    "administrator": "Administrator",
}
