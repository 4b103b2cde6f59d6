from django.apps import AppConfig

from ops.language.catalogue import install
from ops.language.labels import make_translatable


class LanguageConfig(AppConfig):
    name = "ops.language"
    label = "language"

    def ready(self) -> None:
        install()
        make_translatable()
