"""Stores track data and the journal, and runs the twin on Celery."""
