"""Chores that every worker does on a timer, so that no scheduler is needed."""

import logging
import threading
import time
from functools import cache

from django.db import DatabaseError, connection

from allocation.services.imports import discard_abandoned_uploads
from allocation.services.runs import recover_runs

logger = logging.getLogger(__name__)

_INTERVAL_SECONDS = 10


@cache  # once for each process
def start_housekeeping() -> None:
    threading.Thread(target=_keep_house, name="housekeeping", daemon=True).start()


def _keep_house() -> None:
    while True:
        try:
            recover_runs()
            discard_abandoned_uploads()
        except DatabaseError:
            logger.exception("Housekeeping could not use the database; it will try again")
        finally:
            connection.close()
        time.sleep(_INTERVAL_SECONDS)
