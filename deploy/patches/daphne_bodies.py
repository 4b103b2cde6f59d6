"""A limit on a request's body. Daphne has none, and holds all of it in memory before Django sees the first header."""

import json

from daphne import http_protocol

from api import limits
from ops.importers.source import LARGEST

UPLOAD_BYTES = LARGEST + 2**20  # the file, and the form around it


class BoundedRequest(http_protocol.WebRequest):  # type: ignore[misc]
    """What is over the limit is read and dropped, since a sender that is cut off may never see the answer.

    Only one that is far over any limit is answered at once.
    """

    def __init__(self, *arguments: object) -> None:
        # Twisted would parse every form, for nothing, in the thread that serves all sockets.
        super().__init__(*arguments, parsePOSTFormSubmission=False)

    def gotLength(self, length: int | None) -> None:
        super().gotLength(length)
        is_upload = (self.getHeader(b"content-type") or b"").lower().startswith(b"multipart/form-data")
        self._limit, self._size = UPLOAD_BYTES if is_upload else limits.BATCH_BYTES, 0
        if length is not None and length > 2 * UPLOAD_BYTES:
            self._cut_off()

    def handleContentChunk(self, data: bytes) -> None:
        self._size += len(data)
        if self._size <= self._limit:
            super().handleContentChunk(data)
        elif self._size > 2 * UPLOAD_BYTES:
            self._cut_off()

    def process(self) -> None:
        if self._size > self._limit:
            self._cut_off()
        else:
            super().process()

    def _cut_off(self) -> None:
        if not self.transport.disconnecting:
            detail = f"A request may be at most {limits.BATCH_BYTES} bytes, and an uploaded file {LARGEST >> 20} MB."
            body = json.dumps({"reason": "too_large", "detail": detail})
            headers = f"Content-Type: application/json\r\nContent-Length: {len(body)}\r\nConnection: close"
            self.transport.write(f"HTTP/1.1 413 Content Too Large\r\n{headers}\r\n\r\n{body}".encode())
            self.transport.loseConnection()


def bound_bodies() -> None:
    http_protocol.WebRequest = BoundedRequest  # Daphne looks it up for each connection
