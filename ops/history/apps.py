from django.apps import AppConfig


class HistoryConfig(AppConfig):
    name = "ops.history"
    label = "history"

    def ready(self) -> None:
        from ops.history.recording import Positions
        from ops.journal import readers

        readers.READERS.append(Positions)
