from django.apps import AppConfig


class UploadsConfig(AppConfig):
    name = "ops.uploads"
    label = "intake"  # its tables, addresses and task keep the name that they had
    verbose_name = "Files"
