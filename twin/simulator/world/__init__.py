"""The ground truth: track, vehicles and how they move. It knows nothing of sensors or of the twin."""
