"""Plotly's script, straight from its wheel. At 5 MB it is worth packing, which the static files are not."""

import gzip
import re
from functools import cache
from importlib.metadata import distribution, version
from pathlib import Path

from django.http import HttpRequest, HttpResponse
from django.views.decorators.http import etag, require_safe

from ops.people.guard import public

# Plotly as it comes would need 'unsafe-inline' in the content security policy, for two things. It adds the style sheet
# of its maps, which we do not draw, unless an element has that sheet's id. And it sets a label's style as an attribute.
_MAP_STYLES = re.compile(rb'if\(!document\.getElementById\("([0-9a-f]{64})"\)\)')
_NO_SHEET = b'document.head.appendChild(document.createElement("meta")).id = "%s";\n'
_LABEL_STYLES = b"""SVGTSpanElement.prototype.setAttribute = function (name, value) {
  if (name === "style") this.style.cssText = value;
  else Element.prototype.setAttribute.call(this, name, value);
};
"""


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
    script = Path(str(distribution("plotly").locate_file("plotly/package_data/plotly.min.js"))).read_bytes()
    no_sheets = b"".join(_NO_SHEET % name for name in _MAP_STYLES.findall(script))
    return gzip.compress(no_sheets + _LABEL_STYLES + script, 5)
