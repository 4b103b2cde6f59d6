"""What every feature works on, and how a feature declares itself."""

from twin.railway.railway import EVERYTHING, Railway

__all__ = ["EVERYTHING", "Railway"]
