"""The data folder, its database, and backups of it."""
