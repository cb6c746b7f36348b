"""A lock for one round, which SQLite lacks. It is an empty database, so it works on any system.

Only a round that has had a long job has one: until then, the write lock does for every round.
"""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from functools import cache
from pathlib import Path

from django.db import OperationalError, connection


@cache
def _database_file(name: str) -> str:
    return str(Path(name).resolve())


def _path(round_id: int) -> Path:
    return Path(f"{_database_file(connection.settings_dict['NAME'])}-round-{round_id}")


def has_lock(round_id: int) -> bool:
    return connection.vendor == "sqlite" and _path(round_id).exists()


@contextmanager
def holding(round_id: int, *, waits: bool = True) -> Iterator[None]:
    """Take it before the write lock, or two could wait for each other."""
    patience = connection.settings_dict["OPTIONS"]["timeout"] if waits else 0
    with closing(sqlite3.connect(_path(round_id), patience, isolation_level=None)) as lock:
        with connection.wrap_database_errors:
            lock.execute("PRAGMA journal_mode=MEMORY")  # so it needs no room on the disk
            lock.execute("BEGIN IMMEDIATE")
        yield


def is_held(round_id: int) -> bool:
    if not has_lock(round_id):
        return False
    with suppress(OperationalError), holding(round_id, waits=False):
        return False
    return True


def discard(round_id: int) -> None:
    if has_lock(round_id):
        with suppress(OSError):  # Windows keeps a file that someone has open
            _path(round_id).unlink()
