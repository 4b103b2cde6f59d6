"""OpenStreetMap, in any of its file formats."""

from ops.importers.osm.reader import read_osm

__all__ = ["read_osm"]
