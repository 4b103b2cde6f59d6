"""Other people's protocols: GTFS-Realtime, OsmAnd and Prometheus."""
