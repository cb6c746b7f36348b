"""Django's SMTP backend, with a private authority, OAuth 2, and passwords in any alphabet."""

import smtplib
import ssl
from base64 import b64encode
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache, cached_property

import certifi
from django.conf import settings
from django.core.mail import get_connection
from django.core.mail.backends import smtp
from django.core.mail.backends.base import BaseEmailBackend

from allocation.mail import tokens

_GO_ON, _SIGNED_IN = 334, 235


@contextmanager
def connected() -> Iterator[BaseEmailBackend]:
    """A goodbye that fails is no fault: what was taken is sent."""
    connection = get_connection()
    try:
        connection.open()
        yield connection
    finally:
        with suppress(OSError):
            connection.close()


class EmailBackend(smtp.EmailBackend):
    def __init__(self, fail_silently: bool = False) -> None:
        super().__init__(username="", password="", fail_silently=fail_silently)

    @cached_property
    def ssl_context(self) -> ssl.SSLContext:
        return _trusting(settings.CA_FILE)

    def open(self) -> bool | None:
        is_new = super().open()
        if is_new and isinstance(self.connection, smtplib.SMTP):
            _sign_in(self.connection, settings.EMAIL_HOST_USER, settings.EMAIL_HOST_PASSWORD)
        return is_new


@cache
def _trusting(private_authority: str) -> ssl.SSLContext:
    context = ssl.create_default_context()
    # Python's installer for macOS gives it no authorities of its own.
    for authorities in filter(None, (certifi.where(), private_authority)):
        context.load_verify_locations(authorities)
    return context


def _sign_in(server: smtplib.SMTP, user: str, password: str) -> None:
    if not (user and (password or settings.EMAIL_OAUTH)):
        return
    server.ehlo_or_helo_if_needed()
    offered = server.esmtp_features.get("auth", "").upper().split()
    if settings.EMAIL_OAUTH:
        if "XOAUTH2" not in offered:
            raise smtplib.SMTPNotSupportedError("it offers no sign-in by OAuth (XOAUTH2).")
        token = tokens.access_token(settings.EMAIL_OAUTH)
        try:
            _answer(server, "XOAUTH2", f"user={user}\1auth=Bearer {token}\1\1")
        except smtplib.SMTPAuthenticationError:
            tokens.forget_token()
            raise
    elif not {"CRAM-MD5", "LOGIN", "PLAIN"}.intersection(offered):
        remedy = "Set EMAIL_OAUTH_TOKEN_URL." if "XOAUTH2" in offered else "Try smtp+tls://."
        raise smtplib.SMTPNotSupportedError(f"it offers no sign-in by password. {remedy}")
    elif (user + password).isascii():
        server.login(user, password)
    elif "PLAIN" in offered:  # the standard says UTF-8, which smtplib cannot send
        _answer(server, "PLAIN", f"\0{user}\0{password}")
    else:
        _answer(server, "LOGIN", user, password)


def _answer(server: smtplib.SMTP, mechanism: str, *answers: str) -> None:
    code, said = server.docmd("AUTH", mechanism)
    for answer in (*answers, ""):  # XOAUTH2 gives its refusal only after an empty line
        if code == _GO_ON:
            code, said = server.docmd(b64encode(answer.encode()).decode())
    if code != _SIGNED_IN:
        raise smtplib.SMTPAuthenticationError(code, said)
