import select
import time
from contextlib import suppress
from typing import Any

import psycopg
from django.db.backends.postgresql import base

_TRUSTED_SECONDS = 2.0
_USES_BEFORE_PREPARING = 2


class _Cursor(psycopg.RawCursor[Any]):
    """For one statement. psycopg would look for the placeholders of a long one at every use."""

    _text = b""

    def execute(self, query: Any, params: Any = None, **options: Any) -> Any:
        if not self._text:
            self._text = (query % tuple(f"${at}" for at in range(1, len(params) + 1))).encode()
        return super().execute(self._text, params, **options)


class DatabaseWrapper(base.DatabaseWrapper):
    health_check_done: bool

    def init_connection_state(self) -> None:
        super().init_connection_state()
        self._cursors: dict[str, Any] = {}
        self._checked_at = time.monotonic()
        # A pooler gives a process id of its own, and may not know what has been prepared where.
        with self.wrap_database_errors:
            (process_id,) = self.connection.execute("SELECT pg_backend_pid()").fetchone()
        if process_id == self.connection.info.backend_pid:
            self.connection.prepare_threshold = _USES_BEFORE_PREPARING

    def cursor_for(self, statement: str) -> Any:
        """One that the server plans for only once. Django's own cursors prepare nothing.

        It is kept for the next time, so do not close it.
        """
        self.close_if_health_check_failed()
        self.ensure_connection()
        if statement not in self._cursors:
            self._cursors[statement] = _Cursor(self.connection)
        return self._prepare_cursor(self._cursors[statement])  # type: ignore[attr-defined]

    def close_if_health_check_failed(self) -> None:
        """In a rush, a query to test the connection would be a third of a page's queries."""
        if self.connection is None or self.health_check_done:
            return
        if time.monotonic() - self._checked_at < _TRUSTED_SECONDS and self._is_silent():
            self.health_check_done = True
            return
        super().close_if_health_check_failed()
        self._checked_at = time.monotonic()

    def _is_silent(self) -> bool:
        """A server that stops, or ends the connection, leaves something to read."""
        with suppress(ValueError, OSError, psycopg.Error):
            return not select.select([self.connection.fileno()], [], [], 0)[0]
        return False
