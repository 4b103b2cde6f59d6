"""Where Django looks for them."""

from ops.editor import area, elements, past

__all__ = ["area", "elements", "past"]
