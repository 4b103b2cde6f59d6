from django.apps import AppConfig


class PlaybackConfig(AppConfig):
    name = "ops.playback"
    label = "playback"

    def ready(self) -> None:
        from ops.journal import readers
        from ops.playback import frames, keyframes

        readers.READERS += frames.Recorder, keyframes.Keeper
        readers.INSPECTIONS += frames.inspect, keyframes.inspect
        readers.STARTS.append(keyframes.starts)
