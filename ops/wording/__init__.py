"""The operator's own wording of warrants and notices."""
