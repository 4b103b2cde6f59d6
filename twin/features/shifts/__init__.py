"""Dispatchers' shifts, and their handover."""
