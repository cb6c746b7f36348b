"""The styles and scripts of every page, as one file each, which a browser keeps for good.

They are joined in memory, so there is no build step. WhiteNoise serves every other static file.
"""

import gzip
import hashlib
import re
from base64 import b64encode
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import NamedTuple

from django.conf import settings
from django.contrib.staticfiles import finders
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.middleware.gzip import re_accepts_gzip

_STYLES = ("base", "forms", "components", "tables", "taking-part", "editing")
_SCRIPTS = ("pages", "ranker-drag", "ranker-save", "ranker")
_PARTS = {
    "site.css": [f"css/{name}.css" for name in _STYLES],
    "site.js": [*(f"js/{name}.js" for name in _SCRIPTS), "django_htmx/htmx-2.min.js"],
}
_TYPES = {"site.css": "text/css; charset=utf-8", "site.js": "text/javascript; charset=utf-8"}
_READING = ("GET", "HEAD")
_FOR_GOOD = "max-age=31536000, public, immutable"

_Handler = Callable[[HttpRequest], HttpResponseBase]


class _Bundle(NamedTuple):
    content: bytes
    compressed: bytes
    version: str


@cache
def address_of(name: str) -> str:
    """It changes with the content. The icon's holds the icon, which spares a request."""
    if name in _PARTS:
        return settings.STATIC_URL + name.replace(".", f".{_bundle(name).version}.")
    return f"data:image/svg+xml;base64,{b64encode(_read(name)).decode()}"


def serve_bundles(get_response: _Handler) -> _Handler:
    any_version = re.compile(rf"{settings.STATIC_URL}site\.[0-9a-f]+\.(css|js)")

    def respond(request: HttpRequest) -> HttpResponseBase:
        if not (found := any_version.fullmatch(request.path)) or request.method not in _READING:
            return get_response(request)
        bundle = _bundle(name := f"site.{found[1]}")
        compresses = re_accepts_gzip.search(request.META.get("HTTP_ACCEPT_ENCODING", ""))
        content = bundle.compressed if compresses else bundle.content
        # During an upgrade, a page may come from one version and this from another.
        is_current = request.path == address_of(name)
        headers = {
            "Cache-Control": _FOR_GOOD if is_current else "no-store",
            "Content-Length": str(len(content)),
            "Vary": "Accept-Encoding",
            **({"Content-Encoding": "gzip"} if compresses else {}),
        }
        body = content if request.method == "GET" else b""
        return HttpResponse(body, _TYPES[name], headers=headers)

    return respond


@cache
def _bundle(name: str) -> _Bundle:
    content = b"\n".join(map(_read, _PARTS[name]))
    version = hashlib.sha256(content).hexdigest()[:16]
    return _Bundle(content, gzip.compress(content, mtime=0), version)


def _read(name: str) -> bytes:
    return Path(str(finders.find(name))).read_bytes()
