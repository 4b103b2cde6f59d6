from django.apps import AppConfig


class JournalConfig(AppConfig):
    name = "ops.journal"
    label = "journal"
