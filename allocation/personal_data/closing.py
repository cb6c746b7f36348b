"""Closing a large round off, so that SQLite can anonymise or delete it in many short transactions.

Nobody can reach a round while it is closed off. It keeps the job's plan, so after a crash a worker
does the job again from the start, which each step must allow.
"""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from enum import StrEnum
from typing import Any

from django.db import connection, transaction
from django.db.models import QuerySet

from allocation.common.locking import is_too_large_to_lock, locked, reading
from allocation.models import Document, Mail, Round
from allocation.site.sqlite import round_locks
from allocation.site.sqlite.changes import ClashError
from allocation.site.sqlite.turns import turn
from allocation.stages import scheduling

Plan = dict[str, Any]

_ROWS_LIKE_A_DOCUMENT = 200  # in the time that it takes to overwrite them


class Job(StrEnum):
    ANONYMISE = "anonymise"
    DELETE = "delete"


def closed_rounds() -> QuerySet[Round]:
    return Round.even_closed.filter(closed_for__isnull=False).defer("closed_for")


@contextmanager
def closed_off(round_: Round, job: Job, make_plan: Callable[[], Plan] = dict) -> Iterator[Plan]:
    """Where it keeps no other round waiting for long, this is one transaction instead."""
    documents = Document.objects.filter(student__round=round_).count()
    if not is_too_large_to_lock(round_, rows=documents * _ROWS_LIKE_A_DOCUMENT):
        with locked(round_):
            plan = make_plan()
            scheduling.close_everything(round_)
            yield plan
        return
    with round_locks.holding(round_.pk):
        with reading(round_):
            plan = make_plan()
        with turn(), connection.wrap_database_errors:
            # Someone who came just before the round had a lock may have gone ahead without it.
            if not Round.objects.filter(pk=round_.pk, revision=round_.revision).exists():
                raise ClashError
            scheduling.close_everything(round_)
            Round.objects.filter(pk=round_.pk).update(closed_for={"job": job, "plan": plan})
            for people in (round_.students, round_.lecturers):
                linked = people.exclude(link_nonce="", invited_email="")
                linked.update(link_nonce="", invited_email="")
            round_.mails.filter(status=Mail.Status.WAITING).delete()
        yield plan


def abandoned_rounds() -> list[int]:
    """Closed off, with nobody at work on them."""
    return [
        pk for pk in closed_rounds().values_list("pk", flat=True) if not round_locks.is_held(pk)
    ]


@contextmanager
def taken_over(round_id: int) -> Iterator[Round | None]:
    """None if its job has been finished meanwhile."""
    rounds = closed_rounds().filter(pk=round_id)
    lock: AbstractContextManager[object]
    if connection.vendor == "sqlite":
        lock = round_locks.holding(round_id)
    else:  # it came in a backup
        lock, rounds = transaction.atomic(), rounds.select_for_update()
    with lock:
        yield rounds.first()
