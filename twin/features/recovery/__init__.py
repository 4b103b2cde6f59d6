"""Telling the dispatcher what was found when the stored data was read again."""
