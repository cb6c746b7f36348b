from typing import Any

from django.conf import settings
from django.core.management import CommandError

from allocation.management._plain_command import PlainCommand
from allocation.site.celery import app


class Command(PlainCommand):
    help = "Run a separate Celery worker on REDIS_URL. It solves one run at a time."

    def handle(self, *args: Any, **options: Any) -> None:
        if not settings.REDIS_URL:
            raise CommandError(
                "Set REDIS_URL, here and for the server. Without it, the server needs no worker.",
                returncode=2,
            )
        # The solver has a process of its own, so a pool of processes would add nothing.
        app.worker_main(
            ["worker", "--pool=solo", "--without-gossip", "--without-mingle", "--without-heartbeat"]
        )
