"""What outlasts a round's own rows: the accounts that invitations made, and SQLite's log."""

import sqlite3
import time
from contextlib import closing

from django.db import connection, transaction
from django.db.models import QuerySet

from accounts.models import User
from accounts.services import end_sessions
from allocation.models import AuditEntry, Coordinator, Lecturer, Student

_PATIENCE_SECONDS, _ATTEMPTS = 0.5, 30


def clear_leftovers() -> None:
    """Call in the transaction that erases or deletes."""
    delete_accounts(
        User.objects.filter(is_active=True, is_administrator=False, can_create_rounds=False)
        .exclude(email__in=Student.objects.values("invited_email"))
        .exclude(email__in=Lecturer.objects.values("invited_email"))
        .exclude(pk__in=Coordinator.objects.values("user"))
        .exclude(pk__in=AuditEntry.objects.exclude(user=None).values("user"))
    )
    transaction.on_commit(_empty_the_log, robust=True)


def delete_accounts(accounts: QuerySet[User]) -> None:
    """With their sessions, in which allauth notes the address."""
    end_sessions(accounts)
    accounts.delete()


def _empty_the_log() -> None:
    """Truncating keeps writers out while it waits for readers, so it waits a little at a time."""
    if connection.vendor != "sqlite":
        return
    with closing(sqlite3.connect(connection.settings_dict["NAME"], _PATIENCE_SECONDS)) as database:
        for _ in range(_ATTEMPTS):
            database.execute("PRAGMA wal_checkpoint(PASSIVE)").fetchall()
            is_busy, *_ = database.execute("PRAGMA wal_checkpoint(TRUNCATE)").fetchone()
            if not is_busy:
                return
            time.sleep(_PATIENCE_SECONDS)
