"""Whether the database answers, and whether any worker is listening."""

import logging
import threading
from collections.abc import Iterable

from django.conf import settings
from django.core.cache import cache
from django.db import InterfaceError, OperationalError

from allocation.models import Round
from allocation.site.celery import app, why_unreachable

logger = logging.getLogger(__name__)

WORKER_SILENCE_SECONDS = 35
_WORKER_SEEN = "worker-seen"
_own_workers: list[threading.Thread] = []


def adopt_workers(threads: Iterable[threading.Thread]) -> None:
    _own_workers.extend(threads)


def own_workers_are_alive() -> bool:
    return all(thread.is_alive() for thread in _own_workers)


def announce_workers() -> None:
    """Through the database, so that a page never has to wait for Redis."""
    if settings.REDIS_URL and _own_workers and own_workers_are_alive() and _broker_answers():
        cache.set(_WORKER_SEEN, True, WORKER_SILENCE_SECONDS)


def worker_is_listening() -> bool:
    return bool(cache.get(_WORKER_SEEN)) if settings.REDIS_URL else own_workers_are_alive()


def database_answers() -> bool:
    try:
        Round.objects.exists()
    except (InterfaceError, OperationalError):
        return False
    return True


def _broker_answers() -> bool:
    try:
        with app.connection_for_read() as connection:
            connection.ensure_connection(max_retries=0)
    except Exception as error:  # kombu and redis each have their own
        logger.warning("Could not reach the broker: %s", why_unreachable(error))
        return False
    return True
