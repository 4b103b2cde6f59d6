from django.apps import AppConfig


class PlaybackConfig(AppConfig):
    name = "ops.playback"
    label = "playback"
