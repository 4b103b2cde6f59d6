"""Each area's journal, and the worker that applies it to the twin (docs/explanation/architecture.md)."""
