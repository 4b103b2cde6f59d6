from django.apps import AppConfig


class TimetableConfig(AppConfig):
    name = "ops.timetable"
    label = "timetable"
