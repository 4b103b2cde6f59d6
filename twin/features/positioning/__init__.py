"""Knowing where each train is from whatever it can send, and checking that against the CTC."""
