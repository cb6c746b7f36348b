"""Django's sessions in the database, read more cheaply."""

from typing import Any

from django.contrib.sessions.backends import db
from django.utils import timezone

from allocation.site.lookups import row_where


class SessionStore(db.SessionStore):
    def load(self) -> dict[str, Any]:
        stored = row_where(self.model, "session_key", self.session_key)
        if stored and stored.expire_date > timezone.now():
            return self.decode(stored.session_data)
        return super().load()  # which also drops the key
