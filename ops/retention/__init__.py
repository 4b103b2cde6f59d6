"""Letting go of old history. The register, and what a restart needs, always stay."""
