"""Whether the disk is full, which every part that writes reports in words of its own."""

import errno
import os
import shutil
import sqlite3
import tempfile
import time
from enum import StrEnum
from functools import lru_cache

from django.conf import settings

IS_FULL = "The disk that holds Placewell’s data is full."
REMEDY = "Try again when whoever runs this site has freed some space."

_LOW_BYTES = 100_000_000  # about what the largest import needs
_TRIAL_BYTES = 256 * 1024
_REMEMBERED_SECONDS = 30
_NO_SPACE = (errno.ENOSPC, errno.EDQUOT)
_POSTGRESQL_DISK_FULL = "53100"
_last_refusal = [-float("inf")]


class Room(StrEnum):
    ENOUGH = "enough"
    LOW = "low"
    FULL = "full"


def is_the_cause(error: BaseException | None) -> bool:
    """PostgreSQL's disk may be on another machine, so its refusal is remembered for `room`."""
    if error is None:
        return False
    if getattr(error, "sqlstate", None) == _POSTGRESQL_DISK_FULL:
        _last_refusal[0] = time.monotonic()
        return True
    if isinstance(error, OSError) and error.errno in _NO_SPACE:
        return True
    if isinstance(error, sqlite3.Error):
        # With no room for its journal or its index, SQLite says only "disk I/O error".
        code = getattr(error, "sqlite_errorcode", 0) & 0xFF
        is_vague = code in (sqlite3.SQLITE_IOERR, sqlite3.SQLITE_CANTOPEN)
        return code == sqlite3.SQLITE_FULL or (is_vague and not _takes_more())
    return is_the_cause(error.__cause__ or error.__context__)


def room() -> Room:
    if time.monotonic() - _last_refusal[0] < _REMEMBERED_SECONDS:
        return Room.FULL
    return _room_at(int(time.monotonic()))


@lru_cache(maxsize=1)  # once a second, because anyone may ask for the health check
def _room_at(second: int) -> Room:
    if not _takes_more():
        is_needed = "sqlite" in settings.DATABASES["default"]["ENGINE"]
        return Room.FULL if is_needed else Room.LOW
    return Room.LOW if shutil.disk_usage(settings.DATA_FOLDER).free < _LOW_BYTES else Room.ENOUGH


def _takes_more() -> bool:
    """By trying, since the free space says nothing of a user's quota."""
    try:
        with tempfile.TemporaryFile(dir=settings.DATA_FOLDER) as trial:
            trial.write(os.urandom(_TRIAL_BYTES))  # which no file system can compress
    except OSError as error:
        return error.errno not in _NO_SPACE
    return True
