"""A visitor with cookies and one connection. It is lean, since it shares the server's cores."""

import re
import time
from dataclasses import dataclass
from http.client import HTTPConnection, HTTPException
from urllib.parse import urlencode

_PATIENCE_SECONDS = 120
_IDLE_SECONDS = 1.5  # gunicorn hangs up after 2, and a browser would connect again unseen


class VisitError(Exception):
    pass


@dataclass(frozen=True)
class Reply:
    status: int
    location: str
    is_page: bool
    text: str
    seconds: float

    def field(self, name: str) -> str:
        if not (found := re.search(f'name="{name}" value="([^"]*)"', self.text)):
            raise VisitError(f"a page has no field {name}")
        return found[1]


class Browser:
    def __init__(self, port: int, cookies: dict[str, str] | None = None) -> None:
        self._connection = HTTPConnection("127.0.0.1", port, timeout=_PATIENCE_SECONDS)
        self._cookies, self._used_at = dict(cookies or {}), 0.0

    def request(self, path: str, fields: dict[str, str] | None = None) -> Reply:
        """A POST if there are `fields`. The time runs from connecting to the last byte."""
        headers = {"Cookie": "; ".join(map("=".join, self._cookies.items()))}
        body = None
        if fields is not None:
            headers["Content-Type"] = "application/x-www-form-urlencoded"
            body = urlencode(fields | {"csrfmiddlewaretoken": self._cookies["csrftoken"]}).encode()
        start = time.perf_counter()
        if start - self._used_at > _IDLE_SECONDS:
            self.close()
        try:
            self._connection.request("POST" if body else "GET", path, body, headers)
            response = self._connection.getresponse()
            content = response.read()
        except (OSError, HTTPException) as error:
            raise VisitError(type(error).__name__) from error
        self._used_at = time.perf_counter()
        for cookie in response.headers.get_all("Set-Cookie", []):
            name, _, value = cookie.partition(";")[0].partition("=")
            self._cookies[name] = value
        return Reply(
            response.status,
            response.getheader("Location", ""),
            response.getheader("Content-Type", "").startswith("text/html"),
            content.decode(errors="replace"),
            self._used_at - start,
        )

    def close(self) -> None:
        self._connection.close()
