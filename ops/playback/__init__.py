"""The past, rebuilt from the journal."""
