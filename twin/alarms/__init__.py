"""Alarms. Whether the cause is present, whether somebody has seen it and whether it is shelved are separate facts."""

from twin.alarms.conditions import clear_alarm, clear_all_about, is_active, raise_alarm
from twin.alarms.view import view

__all__ = ["clear_alarm", "clear_all_about", "is_active", "raise_alarm", "view"]
