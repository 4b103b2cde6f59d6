from django.apps import AppConfig


class YardConfig(AppConfig):
    name = "ops.yard"
    label = "yard"
