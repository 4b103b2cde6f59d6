"""Alarms. Whether the cause is present, whether somebody has seen it and whether it is shelved are separate facts."""

from twin.features.alarms.conditions import clear_alarm, clear_all_about, is_active, raise_alarm

__all__ = ["clear_alarm", "clear_all_about", "is_active", "raise_alarm"]
