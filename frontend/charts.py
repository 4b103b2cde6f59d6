"""Plotly's script, straight from its wheel. At 5 MB it is worth packing, which the static files are not."""

import gzip
from functools import cache
from importlib.metadata import distribution, version
from pathlib import Path

from django.http import HttpRequest, HttpResponse
from django.views.decorators.http import etag, require_safe

from ops.people.guard import public


@require_safe
@etag(lambda request: f'W/"{version("plotly")}"')
@public
def plotly(request: HttpRequest) -> HttpResponse:
    headers = {"Content-Type": "text/javascript; charset=utf-8", "Cache-Control": "no-cache", "Vary": "Accept-Encoding"}
    if "gzip" in request.headers.get("Accept-Encoding", ""):
        return HttpResponse(_packed(), headers=headers | {"Content-Encoding": "gzip"})
    return HttpResponse(gzip.decompress(_packed()), headers=headers)


@cache
def _packed() -> bytes:
    script = distribution("plotly").locate_file("plotly/package_data/plotly.min.js")
    return gzip.compress(Path(str(script)).read_bytes(), 5)
