"""The views: a module for each page, with what its scripts fetch."""
