"""A provider on loopback that answers as Microsoft documents Entra ID's v2.0 endpoints.

It sends no `email_verified`, gives each application its own subjects, and keeps `oid`, `tid` and
the user name out of the user's details.
"""

import hashlib
import json
import secrets
import threading
import time
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlencode, urlsplit

import jwt

TENANT = "00000000-1111-2222-3333-444444444444"
SECRET = "only for tests"


class Entra(ThreadingHTTPServer):
    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.base = f"http://127.0.0.1:{self.server_port}/{TENANT}"
        self.issuer, self.token_url = f"{self.base}/v2.0", f"{self.base}/oauth2/v2.0/token"
        self.claims, self.tokens, self.scopes = {}, [], []

    def sign_in(self, address, **claims):
        """Gives the way back for a browser that was sent to `address`."""
        asked, code = dict(parse_qsl(urlsplit(address).query)), secrets.token_hex()
        subject = hashlib.sha256(f"{asked['client_id']} {claims['oid']}".encode()).hexdigest()
        usual = {"iss": self.issuer, "aud": asked["client_id"], "tid": TENANT, "sub": subject}
        self.claims[code] = usual | {"exp": int(time.time()) + 600, "ver": "2.0"} | claims
        return f"{asked['redirect_uri']}?{urlencode({'code': code, 'state': asked['state']})}"


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        entra = self.server
        if self.path == f"/{TENANT}/v2.0/.well-known/openid-configuration":
            return self._answer(
                200,
                issuer=entra.issuer,
                authorization_endpoint=f"{entra.base}/oauth2/v2.0/authorize",
                token_endpoint=entra.token_url,
                userinfo_endpoint=f"{entra.base}/userinfo",
                jwks_uri=f"{entra.base}/discovery/v2.0/keys",
            )
        if self.path.endswith("/userinfo"):
            claims = entra.claims[self.headers["Authorization"].removeprefix("Bearer ")]
            return self._answer(200, sub=claims["sub"])
        return self._answer(400, error="invalid_tenant", error_description="AADSTS90002: Not found")

    def do_POST(self):
        entra = self.server
        form = dict(parse_qsl(self.rfile.read(int(self.headers["Content-Length"])).decode()))
        if form.get("client_secret") != SECRET or not form.get("client_id"):
            words = "AADSTS7000215: Invalid client secret provided."
            return self._answer(401, error="invalid_client", error_description=words)
        usual = {"token_type": "Bearer", "expires_in": 3599}
        if form["grant_type"] == "client_credentials":
            entra.tokens.append(secrets.token_hex(800))  # as long as Microsoft's
            entra.scopes.append(form["scope"])
            return self._answer(200, access_token=entra.tokens[-1], **usual)
        id_token = jwt.encode(entra.claims[form["code"]], secrets.token_hex())
        return self._answer(200, access_token=form["code"], id_token=id_token, **usual)

    def _answer(self, status, **values):
        self.send_response(status)
        self.send_header("Content-Type", "application/json")
        self.end_headers()
        self.wfile.write(json.dumps(values).encode())

    def log_message(self, *_):
        pass


@contextmanager
def entra_provider():
    with Entra() as entra:
        threading.Thread(target=entra.serve_forever, args=[0.01], daemon=True).start()
        try:
            yield entra
        finally:
            entra.shutdown()
