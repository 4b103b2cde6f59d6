from django.apps import AppConfig


class DrillsConfig(AppConfig):
    name = "ops.drills"
    label = "drills"
