"""Stabled vehicles: their scans and verdicts, the comparison on the slow queue, and the sensors' rules."""
