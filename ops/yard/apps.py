from django.apps import AppConfig


class YardConfig(AppConfig):
    name = "ops.yard"
    label = "yard"

    def ready(self) -> None:
        from ops.journal import readers
        from ops.yard.recording import Watches

        readers.READERS.append(Watches)
        readers.CHORES.append("yard.tend")
