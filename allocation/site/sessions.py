"""Django's sessions in the database, read and started more cheaply."""

import secrets
from typing import Any

from django.contrib.sessions.backends import db
from django.contrib.sessions.backends.base import CreateError, SessionBase
from django.utils import timezone

from allocation.site.lookups import Lookup, row_where
from allocation.site.statements import insert_one


class SessionStore(db.SessionStore):
    def load(self) -> dict[str, Any]:
        stored: Any = row_where(*lookup_of(self))
        if stored and stored.expire_date > timezone.now():
            return self.decode(stored.session_data)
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


def lookup_of(session: SessionBase) -> Lookup:
    return SessionStore.get_model_class(), "session_key", session.session_key
