"""Reading the environment variables. A message never repeats a value: it may hold a password."""

import os
from dataclasses import dataclass
from importlib.util import find_spec
from typing import Any
from urllib.parse import SplitResult, unquote, urlsplit
from uuid import UUID

import dj_database_url

from allocation.site import folders

_SMTP_PORTS = {"smtp": 25, "smtp+tls": 587, "smtps": 465}


class SettingError(Exception):
    """The message names the variable and its fix."""


@dataclass(frozen=True)
class MailServer:
    host: str = ""
    port: int = 25
    user: str = ""
    password: str = ""
    scheme: str = "smtp"


def text(name: str) -> str:
    """Blank in the demo, which must never reach the real database, queue or mail server."""
    return "" if folders.is_demo() else os.environ.get(name, "").strip()


def site_url() -> str:
    advice = "the address that people type, with no path, such as https://projects.example.edu"
    if not (url := _url("PLACEWELL_URL", {"http", "https"}, advice)):
        return ""
    if not url.hostname or url.path.strip("/") or url.query or url.fragment or url.username:
        raise SettingError(f"PLACEWELL_URL must be {advice}")
    return f"{url.scheme}://{url.netloc.lower()}"


def redis_url() -> str:
    if _url("REDIS_URL", {"redis", "rediss"}, "like redis://127.0.0.1:6379/0"):
        _require_package("redis", "REDIS_URL")
    return text("REDIS_URL")


def mail_server() -> MailServer:
    advice = "like smtp+tls://USER:PASSWORD@HOST:587, smtps://USER:PASSWORD@HOST or smtp://HOST"
    if not (url := _url("EMAIL_URL", set(_SMTP_PORTS), advice)):
        return MailServer()
    if not url.hostname or url.query:
        raise SettingError(f"EMAIL_URL must be {advice}")
    user, password = unquote(url.username or ""), unquote(url.password or "")
    return MailServer(url.hostname, url.port or _SMTP_PORTS[url.scheme], user, password, url.scheme)


def oidc_provider() -> dict[str, Any] | None:
    """As allauth describes one."""
    _url("OIDC_ISSUER", {"http", "https"}, "the provider's issuer, like https://login.example.edu")
    needed = {name: text(name) for name in ("OIDC_ISSUER", "OIDC_CLIENT_ID", "OIDC_CLIENT_SECRET")}
    if not any(needed.values()):
        return None
    if missing := [name for name, value in needed.items() if not value]:
        raise SettingError(f"Single sign-on also needs {' and '.join(missing)}, from the provider")
    return {
        "provider_id": "sso",
        "name": text("OIDC_NAME") or "your university account",
        "client_id": needed["OIDC_CLIENT_ID"],
        "secret": needed["OIDC_CLIENT_SECRET"],
        "settings": {
            "server_url": needed["OIDC_ISSUER"].rstrip("/"),
            "oauth_pkce_enabled": True,
            "fetch_userinfo": not oidc_tenant(),  # Entra ID's adds nothing to its ID token
        },
    }


def oidc_tenant() -> str:
    try:
        return str(UUID(tenant)) if (tenant := text("OIDC_TRUST_TENANT")) else ""
    except ValueError:
        raise SettingError(
            "OIDC_TRUST_TENANT must be the Directory (tenant) ID that Entra ID shows, not a name"
        ) from None


def switch(name: str) -> bool:
    if (value := text(name).lower()) not in {"", "0", "false", "no", "1", "true", "yes"}:
        raise SettingError(f"{name} must be true or false")
    return value in {"1", "true", "yes"}


def database() -> dict[str, Any]:
    advice = "like postgres://USER:PASSWORD@HOST:5432/NAME, or unset to use SQLite"
    if not _url("DATABASE_URL", {"postgres", "postgresql"}, advice):
        return {
            "ENGINE": "django.db.backends.sqlite3",
            "NAME": folders.data_folder() / "placewell.sqlite3",
            "CONN_MAX_AGE": None,
            # Without IMMEDIATE, a transaction that reads and then writes fails as "locked" rather
            # than waiting. So every atomic() holds the write lock: never solve or parse inside one.
            "OPTIONS": {
                "transaction_mode": "IMMEDIATE",
                "timeout": 30,
                # secure_delete: what is erased must not linger in the file's free pages.
                "init_command": "PRAGMA journal_mode=WAL; PRAGMA secure_delete=ON",
            },
        }
    _require_package("psycopg", "DATABASE_URL")
    found = dict(
        dj_database_url.parse(text("DATABASE_URL"), conn_max_age=600, conn_health_checks=True)
    )
    if not found["NAME"]:
        raise SettingError(f"DATABASE_URL names no database. It must be {advice}")
    options: Any = found.get("OPTIONS", {})
    return found | {"OPTIONS": {"connect_timeout": 5, **options}}


def _require_package(package: str, name: str) -> None:
    if not find_spec(package):
        raise SettingError(
            f"{name} needs {package}, which is installed by itself only on Linux. "
            'In the checkout, run: pip install ".[server]"'
        )


def _url(name: str, schemes: set[str], advice: str) -> SplitResult | None:
    if not (value := text(name)):
        return None
    try:
        url = urlsplit(value)
        _ = url.port  # raises unless it is a number
    except ValueError:
        raise SettingError(
            f"{name} must be {advice}. Percent-encode any / ? # @ [ ] in a password."
        ) from None
    if url.scheme not in schemes:
        raise SettingError(f"{name} must be {advice}")
    return url
