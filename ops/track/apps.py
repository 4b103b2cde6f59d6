from django.apps import AppConfig


class TrackConfig(AppConfig):
    name = "ops.track"
    label = "track"
    verbose_name = "Track data"
