"""Django's sessions in the database, read and started more cheaply."""

import json
import secrets
from functools import lru_cache
from typing import Any

from django.conf import settings
from django.contrib.sessions.backends import db
from django.contrib.sessions.backends.base import CreateError, SessionBase
from django.utils import timezone

from allocation.site.lookups import Lookup, row_where
from allocation.site.statements import insert_one


class SessionStore(db.SessionStore):
    def load(self) -> dict[str, Any]:
        stored: Any = row_where(*lookup_of(self))
        if stored and stored.expire_date > timezone.now():
            return dict(json.loads(_verified(stored.session_data, settings.SECRET_KEY)))
        return super().load()  # which also drops the key

    def save(self, must_create: bool = False) -> None:
        if not (must_create and self.session_key):
            super().save(must_create)
            return
        row = self.create_model_instance(self._get_session(no_load=True))  # type: ignore[attr-defined]
        if not insert_one(row, ignore_conflicts=True):
            raise CreateError

    def _get_new_session_key(self) -> str:
        """It need not be looked for: `create` tries again if it is taken."""
        return secrets.token_hex(20)


@lru_cache(maxsize=1024)
def _verified(signed: str, secret_key: str) -> str:
    """As JSON, so that each request has a copy of its own."""
    return json.dumps(SessionStore().decode(signed))


def lookup_of(session: SessionBase) -> Lookup:
    return SessionStore.get_model_class(), "session_key", session.session_key
