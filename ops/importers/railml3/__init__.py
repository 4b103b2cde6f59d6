"""The infrastructure part of railML 3.1 to 3.3."""

from ops.importers.railml3.reader import read_railml3

__all__ = ["read_railml3"]
