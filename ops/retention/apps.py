from django.apps import AppConfig


class RetentionConfig(AppConfig):
    name = "ops.retention"
    label = "retention"

    def ready(self) -> None:
        from ops.journal import readers

        readers.CHORES.append("retention.prune")
