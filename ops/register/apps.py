from django.apps import AppConfig


class RegisterConfig(AppConfig):
    name = "ops.register"
    label = "register"
