"""What outlasts a round's own rows: the accounts that invitations made, and SQLite's log."""

from django.db import connection, transaction
from django.db.models import QuerySet

from accounts.models import User
from accounts.services import end_sessions
from allocation.models import AuditEntry, Coordinator, Lecturer, Student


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
    if connection.vendor == "sqlite":
        with connection.cursor() as cursor:
            cursor.execute("PRAGMA wal_checkpoint(TRUNCATE)")
