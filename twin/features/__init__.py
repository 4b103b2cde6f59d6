"""A folder for each feature. Its `feature.py` declares it, and twin/installed.py lists it."""
