"""Pages and browser modules."""
