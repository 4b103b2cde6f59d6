"""Training: an instructor's faults, the voice radio, the drills and their debriefs."""
