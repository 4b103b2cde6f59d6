from django.apps import AppConfig


class RetentionConfig(AppConfig):
    name = "ops.retention"
    label = "retention"
