from django.apps import AppConfig


class HistoryConfig(AppConfig):
    name = "ops.history"
    label = "history"
