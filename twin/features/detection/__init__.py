"""What the track itself reports: axle counters, wheel sensors, track circuits and switches."""
