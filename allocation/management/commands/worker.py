import signal
import sys
import time
from contextlib import suppress
from typing import Any

from django.conf import settings
from django.core.management import CommandError

from allocation.management._plain_command import PlainCommand
from allocation.management._workers import start_workers
from allocation.services.housekeeping import start_housekeeping


class Command(PlainCommand):
    help = "Run a separate Celery worker on REDIS_URL. It solves one run at a time, and sends mail."

    def handle(self, *args: Any, **options: Any) -> None:
        if not settings.REDIS_URL:
            raise CommandError(
                "Set REDIS_URL, here and for the server. Without it, the server needs no worker.",
                returncode=2,
            )
        signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))
        workers = start_workers()
        start_housekeeping()
        self.stdout.write("The worker has started. Press Ctrl-C to stop.")
        self.stdout.flush()
        with suppress(KeyboardInterrupt):
            while all(worker.is_alive() for worker in workers):
                time.sleep(1)
            raise CommandError("A Celery worker stopped; the log above says why. Start it again.")
