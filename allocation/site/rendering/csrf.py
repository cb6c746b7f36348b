"""The token for a shared page. Django asks the system for random bytes 32 times for each."""

import secrets

from django.http import HttpRequest
from django.middleware.csrf import CSRF_ALLOWED_CHARS, CSRF_SECRET_LENGTH

_VALUES = {letter: value for value, letter in enumerate(CSRF_ALLOWED_CHARS)}


def token_for(request: HttpRequest) -> str:
    """Masked anew each time, as Django's is, so that a proxy may compress pages safely."""
    if not (secret := request.META.get("CSRF_COOKIE")):
        secret = secrets.token_hex(CSRF_SECRET_LENGTH // 2)
        request.META.update(CSRF_COOKIE=secret, CSRF_COOKIE_NEEDS_UPDATE=True)
    mask = secrets.token_bytes(len(secret))
    masked = [_VALUES[letter] + shift for letter, shift in zip(secret, mask, strict=True)]
    return "".join([CSRF_ALLOWED_CHARS[each % len(_VALUES)] for each in (*mask, *masked)])
