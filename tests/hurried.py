"""The `placewell` command with its waits cut short, so that a test of recovery takes seconds.

With TEST_KILL_AT_SQL set, the process is killed as it comes to a statement that starts so.
"""

import os
import signal
import sys
from pathlib import Path


def kill_at_statement(execute, sql, *more):
    if sql.startswith(os.environ["TEST_KILL_AT_SQL"]):
        os.kill(os.getpid(), signal.SIGKILL)
    return execute(sql, *more)


def watch_statements(connection, **_):
    connection.execute_wrappers = [kill_at_statement]


if __name__ == "__main__":
    sys.path[0] = str(Path(__file__).resolve().parent.parent)
    import django
    from django.db.backends.signals import connection_created

    from allocation.site import cli

    cli.prepare()
    django.setup()
    from allocation.operations import health, housekeeping

    housekeeping.INTERVAL_SECONDS = 0.3
    health.WORKER_SILENCE_SECONDS = 2
    if os.environ.get("TEST_KILL_AT_SQL"):
        connection_created.connect(watch_statements)
    cli.main()
