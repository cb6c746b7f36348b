"""What outlasts a round's own rows: the accounts that invitations made, and SQLite's log."""

import sqlite3
import time
from contextlib import closing

from django.contrib.auth import SESSION_KEY
from django.contrib.sessions.models import Session
from django.db import connection, transaction

from accounts.models import User
from allocation.models import AuditEntry, Coordinator, Lecturer, Student
from allocation.personal_data.closing import closed_rounds
from allocation.site.sqlite.turns import delete_in_turns

_PATIENCE_SECONDS, _ATTEMPTS = 0.5, 30
_FEW_PAGES = 1_000


def clear_leftovers() -> None:
    """Call in the transaction that erases or deletes."""
    if not closed_rounds().exists():  # or its job will, and there may be thousands
        delete_unused_accounts()
    transaction.on_commit(_end_ownerless_sessions, robust=True)
    transaction.on_commit(_empty_the_log, robust=True)


def delete_unused_accounts() -> None:
    delete_in_turns(
        User.objects.filter(is_active=True, is_administrator=False, can_create_rounds=False)
        .exclude(email__in=Student.objects.values("invited_email"))
        .exclude(email__in=Lecturer.objects.values("invited_email"))
        .exclude(pk__in=Coordinator.objects.values("user"))
        .exclude(pk__in=AuditEntry.objects.exclude(user=None).values("user"))
    )


def _end_ownerless_sessions() -> None:
    """allauth notes the address in them. Each must be decoded, which is too slow for a lock."""
    owners = {each.pk: each.get_decoded().get(SESSION_KEY) for each in Session.objects.all()}
    known = {None, *map(str, User.objects.values_list("pk", flat=True))}
    ownerless = [key for key, owner in owners.items() if owner not in known]
    delete_in_turns(Session.objects.filter(pk__in=ownerless))


def _empty_the_log() -> None:
    """Truncating keeps writers out while it waits for readers, so it waits a little at a time."""
    if connection.vendor != "sqlite":
        return
    with closing(sqlite3.connect(connection.settings_dict["NAME"], _PATIENCE_SECONDS)) as database:
        for _ in range(_ATTEMPTS):
            # The copying is done by this one, which keeps nobody out.
            is_busy, pages, copied = database.execute("PRAGMA wal_checkpoint(PASSIVE)").fetchone()
            if not is_busy and pages - copied <= _FEW_PAGES:
                is_busy, *_ = database.execute("PRAGMA wal_checkpoint(TRUNCATE)").fetchone()
                if not is_busy:
                    return
            time.sleep(_PATIENCE_SECONDS)
