"""Comparing a yard sensor's scans with the first of the night (docs/explanation/yard.md).

Each constant says what it stands for. The values of the weights were tuned on simulated scans.
"""
