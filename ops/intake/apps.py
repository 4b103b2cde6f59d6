from django.apps import AppConfig


class IntakeConfig(AppConfig):
    name = "ops.intake"
    label = "intake"
    verbose_name = "Files"
