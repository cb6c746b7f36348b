"""What keeps a read-only colleague from changing a round, or from getting anyone's link.

`coordinator_view` refuses their POSTs, and runs their GETs inside `only_reading`.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

from django.db import connection

# A page whose route has one of these words in its name is of no use to someone who only reads.
_CHANGING_WORDS = frozenset(
    (
        *("add", "anonymise", "copy", "delete", "erase", "handover", "import", "merge", "move"),
        *("publish", "remove", "undo", "update", "withdraw"),
    )
)
_READING_STATEMENTS = ("SELECT", "BEGIN", "SAVEPOINT", "RELEASE", "ROLLBACK")

_is_reading = ContextVar("is_reading", default=False)


class ReadOnlyError(Exception):
    """Not a `RefusedError`, so that no view takes it for a fault in a form."""


@contextmanager
def only_reading() -> Iterator[None]:
    token = _is_reading.set(True)
    try:
        with connection.execute_wrapper(_refuse_writes):
            yield
    finally:
        _is_reading.reset(token)


def is_only_reading() -> bool:
    return _is_reading.get()


def is_for_changing(route_name: str | None) -> bool:
    return not _CHANGING_WORDS.isdisjoint((route_name or "").split("_"))


def _refuse_writes(execute: Callable[..., Any], statement: str, *arguments: Any) -> Any:
    if not statement.lstrip("( \n").upper().startswith(_READING_STATEMENTS):
        raise ReadOnlyError
    return execute(statement, *arguments)


def refuse_readers() -> None:
    if is_only_reading():
        raise ReadOnlyError
