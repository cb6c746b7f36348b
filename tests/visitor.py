"""A person at a real server, with cookies and no browser."""

import re
from http.cookiejar import CookieJar
from urllib.parse import urlencode, urljoin
from urllib.request import HTTPCookieProcessor, ProxyHandler, Request, build_opener

from django.test.client import BOUNDARY, MULTIPART_CONTENT, encode_multipart

from tests.processes import wait_for


class Visitor:
    def __init__(self, address):
        self.url, self.page = address, ""
        self._opener = build_opener(ProxyHandler({}), HTTPCookieProcessor(CookieJar()))

    def fetch(self, address):
        with self._opener.open(urljoin(self.url, address), timeout=60) as response:
            return response.read()

    def go(self, address="", body=None, headers=None):
        request = Request(urljoin(self.url, address), body, headers or {})
        with self._opener.open(request, timeout=60) as response:
            self.url, self.page = response.url, response.read().decode()
        return self.page

    def post(self, address="", **fields):
        """Posts from the page last seen, with its token."""
        token = re.search(r'name="csrfmiddlewaretoken" value="(\w+)"', self.page)[1]
        fields["csrfmiddlewaretoken"] = token
        if any(hasattr(value, "read") for value in fields.values()):
            body = encode_multipart(BOUNDARY, fields)
            return self.go(address, body, {"Content-Type": MULTIPART_CONTENT})
        return self.go(address, urlencode(fields, doseq=True).encode())

    def sign_in(self, email="demo@example.org", password="placewell-demo"):
        self.go("/accounts/login/")
        return self.post(login=email, password=password)

    def start_run(self, round_id=1, **options):
        self.go(f"/rounds/{round_id}/runs/")
        return self.post(
            **{"method": "approx", "goal": "size", "time_limit": 60, "seed": 0} | options
        )

    def wait_to_see(self, text):
        wait_for(lambda: text in self.go(), f"“{text}” at {self.url}")
        return self.page
