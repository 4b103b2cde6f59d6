"""Keeping a process that hangs inside a transaction from stopping the others."""

from django.db import connection

IDLE_LIMIT = 5  # seconds between two statements


def hold_briefly() -> None:
    """Call it in a transaction that locks a Head or a Cursor. PostgreSQL then rolls it back if we fall silent.

    SQLite has no such thing: its one lock stays with the process until that goes on or is killed.
    """
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute(f"SET LOCAL idle_in_transaction_session_timeout = '{IDLE_LIMIT}s'")
