"""The track: the network file, the graph built from it, and intervals on that graph."""
