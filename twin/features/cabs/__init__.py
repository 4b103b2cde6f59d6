"""Drivers who work from the cab page."""
