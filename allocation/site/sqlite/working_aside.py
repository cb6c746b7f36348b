"""A transaction that does its work on a private copy, and holds the write lock only to store it.

A large import or publication spends nearly all its time in Python. In an ordinary transaction,
nobody in any round could save anything meanwhile.
"""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from typing import Any

from django.db import DEFAULT_DB_ALIAS, Error, connections, transaction

from allocation.site.sqlite.changes import Changes, ClashError, tables

_NAMELESS_FILE = "file:"  # SQLite removes it, however the process ends
_RESERVED_KEYS = 20_000_000  # in each table: more than the largest round has choices
_CACHE = "cache_size=-200000"  # kilobytes, so that an index is not written out again and again
_LAST_KEYS = "SELECT name, seq FROM main.sqlite_sequence WHERE name != 'allocation_round'"
_REVISION = "SELECT revision FROM {}.allocation_round WHERE id = ?"


@contextmanager
def aside(round_id: int) -> Iterator[None]:
    """All or nothing, as `atomic` is. Call it with the round's lock held, and add no round."""
    live: Any = connections[DEFAULT_DB_ALIAS]
    with closing(_blank_like(live)) as copy, _filled(copy, live):
        revision = copy.connection.execute(_REVISION.format("main"), [round_id]).fetchall()
        connections[DEFAULT_DB_ALIAS] = copy
        try:
            with transaction.atomic():
                yield
                afterwards, copy.run_on_commit = copy.run_on_commit, []
        finally:
            connections[DEFAULT_DB_ALIAS] = live
        with live.wrap_database_errors:
            if changes := [each for table in tables() if (each := table.changes(copy.connection))]:
                _attach(copy.connection, live.settings_dict["NAME"])
                try:
                    store(copy.connection, changes, round_id, revision)
                except sqlite3.IntegrityError as error:  # they held in the copy
                    raise ClashError from error
    for _, action, is_robust in afterwards:
        transaction.on_commit(action, robust=is_robust)


def store(copy: sqlite3.Connection, changes: list[Changes], round_id: int, revision: Any) -> None:
    """The only part that holds the write lock for more than an instant."""
    with copy:
        copy.execute("BEGIN IMMEDIATE")
        # Someone who came just before the round had a lock may have gone ahead without it.
        if copy.execute(_REVISION.format("live"), [round_id]).fetchall() != revision:
            raise ClashError
        for each in changes:
            each.write(copy)


def _blank_like(live: Any) -> Any:
    settings = ("journal_mode=MEMORY", "synchronous=OFF", "secure_delete=OFF", _CACHE)
    options = {
        "timeout": live.settings_dict["OPTIONS"]["timeout"],
        "init_command": "; ".join(f"PRAGMA {each}" for each in settings),
    }
    return type(live)(live.settings_dict | {"NAME": _NAMELESS_FILE, "OPTIONS": options})


@contextmanager
def _filled(copy: Any, live: Any) -> Iterator[None]:
    """The job's new rows take their keys from a range that the live database skips meanwhile."""
    copy.ensure_connection()
    reserved: dict[str, int] = {}
    try:
        with live.wrap_database_errors:
            with closing(sqlite3.connect(live.settings_dict["NAME"])) as reader:
                with transaction.atomic():
                    # It sees the database as it is now, before anyone takes a key past the range.
                    reader.execute("BEGIN").execute(_LAST_KEYS).fetchall()
                    reserved = _reserve_keys(live.connection)
                reader.backup(copy.connection)
            for table in tables():
                table.watch(copy.connection)
        yield
    finally:
        with suppress(Error, sqlite3.Error), transaction.atomic():
            used = dict(copy.connection.execute(_LAST_KEYS))
            live.connection.executemany(
                "UPDATE sqlite_sequence SET seq = ? WHERE name = ? AND seq = ?",
                [(used.get(name, 0), name, last) for name, last in reserved.items() if used],
            )


def _reserve_keys(live: sqlite3.Connection) -> dict[str, int]:
    live.execute(
        "INSERT INTO sqlite_sequence SELECT name, 0 FROM sqlite_master "
        "WHERE type = 'table' AND sql LIKE '%AUTOINCREMENT%' "
        "AND name NOT IN (SELECT name FROM sqlite_sequence)"
    )
    reserved = {name: last + _RESERVED_KEYS for name, last in live.execute(_LAST_KEYS)}
    for name, last in reserved.items():
        live.execute("UPDATE sqlite_sequence SET seq = ? WHERE name = ?", [last, name])
    return reserved


def _attach(copy: sqlite3.Connection, path: object) -> None:
    copy.execute("ATTACH ? AS live", [str(path)])
    # The live connection moves the log into the database later, without the write lock.
    for setting in ("live.secure_delete=ON", f"live.{_CACHE}", "wal_autocheckpoint=0"):
        copy.execute(f"PRAGMA {setting}")
