"""The admin pages for track data. They edit the draft; nothing reaches the twin until it is published."""

from ops.track.admin import area, elements, past

__all__ = ["area", "elements", "past"]
