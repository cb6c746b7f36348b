"""Writing a little at a time, and letting others write in between.

SQLite keeps no queue of writers: each one that waits tries again ten times a second. Inside
another transaction, or on PostgreSQL, the same code runs with no pauses.
"""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from itertools import islice
from time import monotonic, sleep
from typing import Any, TypeVar

from django.db import connection, transaction
from django.db.models import QuerySet

Item = TypeVar("Item")

_TURN_SECONDS = 0.2
_LONGEST_GAP_SECONDS = 0.12  # so that everyone who waits has a try
_LARGEST_BATCH = 2_000
_FASTEST_GROWTH = 4


def would_hold_up_others() -> bool:
    """Whether a transaction that began now would take the whole database's write lock."""
    return connection.vendor == "sqlite" and not connection.in_atomic_block


@contextmanager
def turn() -> Iterator[None]:
    """A transaction, and then a gap."""
    gives_way = would_hold_up_others()
    with transaction.atomic(savepoint=False):
        start = monotonic()
        yield
    if gives_way:
        sleep(min(monotonic() - start, _LONGEST_GAP_SECONDS))


def in_turns(items: Iterable[Item], work: Callable[[list[Item]], object]) -> None:
    """Batches are sized by the clock, since neither rows nor disks are all alike."""
    remaining, size = iter(items), 1 if would_hold_up_others() else _LARGEST_BATCH
    while batch := list(islice(remaining, size)):
        with turn():
            start = monotonic()
            work(batch)
            seconds = monotonic() - start
        growth = _TURN_SECONDS / max(seconds, _TURN_SECONDS / _FASTEST_GROWTH)
        size = max(1, min(int(size * growth), _LARGEST_BATCH))


def update_in_turns(rows: QuerySet[Any], **values: object) -> None:
    in_turns(_keys(rows), lambda keys: _among(rows, keys).update(**values))


def delete_in_turns(rows: QuerySet[Any]) -> None:
    in_turns(_keys(rows), lambda keys: _among(rows, keys).only("pk").delete())


def _keys(rows: QuerySet[Any]) -> list[Any]:
    return list(rows.order_by("pk").values_list("pk", flat=True))


def _among(rows: QuerySet[Any], keys: list[Any]) -> QuerySet[Any]:
    """Only those that still meet the condition."""
    return rows.filter(pk__in=keys)
