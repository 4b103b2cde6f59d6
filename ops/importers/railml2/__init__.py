"""The infrastructure part of railML 2.0 to 2.5."""

from ops.importers.railml2.reader import read_railml2

__all__ = ["read_railml2"]
