from django.apps import AppConfig


class WordingConfig(AppConfig):
    name = "ops.wording"
    label = "wording"

    def ready(self) -> None:
        from ops.journal import readers
        from ops.wording.store import opening

        readers.OPENINGS.append(opening)
