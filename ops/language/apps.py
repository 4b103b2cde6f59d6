from django.apps import AppConfig

from ops.language.catalogue import install


class LanguageConfig(AppConfig):
    name = "ops.language"
    label = "language"

    def ready(self) -> None:
        install()
