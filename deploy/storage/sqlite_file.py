"""Looking at a SQLite database before SQLite does. It takes an empty file for a new database, and deletes its log.

Only for a process that has not opened the database: closing any handle on a file frees the process's locks on it.
"""

import struct
from datetime import UTC, datetime
from pathlib import Path

# The offsets are those of "Database File Format" in SQLite's manual.
MAGIC = b"SQLite format 3\0"
HEADER = struct.Struct(">16sH10xI")  # magic, page size, number of pages
LOG_HEADER = struct.Struct(">16x8s8x")  # salt
FRAME_HEADER = struct.Struct(">I4x8s8x")  # page number, salt
LOCK_BYTE = 2**30  # the page that holds it is never written


def damage(path: Path) -> str | None:
    """Finishes the sentence "The database …"."""
    if not path.exists():
        return "is missing"
    header = _header(path)
    if len(header) < HEADER.size:
        return "is cut short" if header else "is empty (0 bytes)"
    magic, size, pages = HEADER.unpack(header)
    if magic != MAGIC or not size:
        return "has been overwritten"
    size = 65_536 if size == 1 else size
    if path.stat().st_size >= pages * size:
        return None
    # A checkpoint writes the header first, so the last pages may so far be only in the log. It may be running now.
    logged = _logged_pages(Path(f"{path}-wal"), size)
    missing = set(range(path.stat().st_size // size + 1, pages + 1)) - logged - {LOCK_BYTE // size + 1}
    return "is cut short" if missing and _header(path) == header else None


def set_aside(path: Path) -> Path | None:
    """Move it and its log into a new folder beside it, unless nothing is left of either."""
    files = [file for suffix in ("-wal", "-shm", "") if (file := Path(f"{path}{suffix}")).exists()]
    if not any(file.stat().st_size for file in files):
        return None
    aside = path.with_name(f"damaged-{datetime.now(UTC):%Y%m%dT%H%M%S%fZ}")
    aside.mkdir(mode=0o700)
    for file in files:
        file.rename(aside / file.name)
    return aside


def _header(path: Path) -> bytes:
    with path.open("rb") as file:
        return file.read(HEADER.size)


def _logged_pages(log: Path, size: int) -> set[int]:
    try:
        with log.open("rb") as file:
            [salt] = LOG_HEADER.unpack(file.read(LOG_HEADER.size))
            frames = iter(lambda: file.read(FRAME_HEADER.size + size), b"")
            found = [FRAME_HEADER.unpack_from(frame) for frame in frames if len(frame) == FRAME_HEADER.size + size]
    except (FileNotFoundError, struct.error):
        return set()
    return {page for page, its_salt in found if its_salt == salt}
