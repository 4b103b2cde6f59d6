"""Keeping a train's copy of the route map up to date."""

import gzip
import logging
import os
import urllib.error
import urllib.request
import zlib
from http.client import HTTPException
from pathlib import Path
from typing import Literal, NamedTuple
from urllib.parse import quote, urlsplit

import msgspec

from api.client.client import TokenRefused
from twin.track.file import NetworkError, load_network
from twin.track.network import Network

log = logging.getLogger(__name__)


class NoRouteMap(Exception):
    """The server gave none, and the file holds none."""


class RouteMap(NamedTuple):
    network: Network
    version: str
    status: Literal["downloaded", "current", "unchecked"]  # unchecked: the file's copy, as the server gave no answer


class _Download(msgspec.Struct):
    version: str
    network: msgspec.Raw


def fetch_route_map(url: str, area: str, token: str, file: str | Path, timeout: float = 30) -> RouteMap:
    """Download the map into `file` unless that is current. Blocks: from asyncio, use `asyncio.to_thread`."""
    if urlsplit(url).scheme not in ("http", "https"):
        raise ValueError(f"{url!r} is not a server's address, such as http://127.0.0.1:8000.")
    path = Path(file)
    try:
        kept = _read(path.read_bytes())
    except (OSError, ValueError, NetworkError):
        kept = None
    request = urllib.request.Request(f"{url.rstrip('/')}/api/v1/areas/{quote(area, safe='')}/route-map")
    request.add_unredirected_header("Authorization", f"Bearer {token}")  # a Wi-Fi login page must not get it
    request.add_header("Accept-Encoding", "gzip")
    if kept:
        request.add_header("If-None-Match", f'W/"{kept.version}"')
    try:
        with urllib.request.urlopen(request, timeout=timeout) as response:
            body = (
                gzip.decompress(response.read()) if response.headers["Content-Encoding"] == "gzip" else response.read()
            )
        fresh = _read(body)
    except (OSError, HTTPException, EOFError, zlib.error, ValueError, NetworkError) as error:
        status = error.code if isinstance(error, urllib.error.HTTPError) else None
        if status in (401, 403):
            raise TokenRefused(f"{url} refused the token: it is wrong, revoked, or not for area {area}.") from None
        if kept is None:
            raise NoRouteMap(f"{url} gave no route map ({error}), and {path} holds none.") from error
        if status == 304:
            return kept._replace(status="current")
        log.warning("%s gave no route map (%s). Using the copy in %s.", url, error, path)
        return kept
    _replace(path, body)
    return fresh._replace(status="downloaded")


def _read(body: bytes) -> RouteMap:
    download = msgspec.json.decode(body, type=_Download)
    return RouteMap(load_network(bytes(download.network)), download.version, "unchecked")


def _replace(path: Path, body: bytes) -> None:
    """A train's power can go at any moment; the old map must outlive that."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(path.name + ".part")
    with partial.open("wb") as out:
        out.write(body)
        out.flush()
        os.fsync(out.fileno())
    partial.replace(path)
