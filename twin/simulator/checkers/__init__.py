"""Runs against the twin, and checks of its promises that share none of its code."""
