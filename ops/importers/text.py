"""Bytes to text. An encoding is taken from what the file marks, never guessed from its letters."""

import json
import re

from ops.importers.findings import TrackFileError
from twin.kernel.texts import say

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
            say(
                "line {line}: byte 0x{byte:02X} is not {encoding} text. Save the file as UTF-8.",
                line=line,
                byte=error.object[error.start],
                encoding=encoding.removesuffix("-sig").upper(),
            )
        ) from None
    except (LookupError, UnicodeError):
        raise TrackFileError(
            say("line 1: the encoding {encoding} is not known. Save the file as UTF-8.", encoding=encoding)
        ) from None
