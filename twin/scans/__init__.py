"""Comparing a yard sensor's scans with the first of the night (docs/yard.md)."""
