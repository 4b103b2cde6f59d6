"""Bytes to text. An encoding is taken from what the file marks, never guessed from its letters."""

import json
import re

from ops.importers.findings import TrackFileError

_DECLARED = re.compile(rb"""\s*<\?xml[^>]{0,100}?\sencoding\s*=\s*["']([\w.:-]+)["']""")


def decode_text(data: bytes) -> str:
    """Read UTF-8, UTF-16 or UTF-32, with or without a byte-order mark, or the encoding an XML declaration names."""
    encoding: str = json.detect_encoding(data)
    # A declaration that can be read byte by byte is not in UTF-16, whatever it says.
    if (declared := _DECLARED.match(data)) and not declared[1].lower().startswith((b"utf", b"ucs", b"unicode")):
        encoding = declared[1].decode()
    try:
        return data.decode(encoding).lstrip("\ufeff")
    except UnicodeDecodeError as error:
        line = error.object[: error.start].decode(error.encoding, "replace").count("\n") + 1
        raise TrackFileError(
            f"line {line}: byte 0x{error.object[error.start]:02X} is not {encoding.removesuffix('-sig').upper()} text. "
            "Save the file as UTF-8."
        ) from None
    except (LookupError, UnicodeError):
        raise TrackFileError(f"line 1: the encoding {encoding} is not known. Save the file as UTF-8.") from None
