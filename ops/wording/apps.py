from django.apps import AppConfig


class WordingConfig(AppConfig):
    name = "ops.wording"
    label = "wording"
