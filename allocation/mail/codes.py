"""Sending sign-in codes. They must not be stored, so they wait in memory, and only while they work.

It is done aside, or the time that the page took would tell whether an address has an account.
"""

import logging
import threading
import time
from collections.abc import Sequence
from contextlib import suppress
from functools import cache
from queue import Empty, Full, Queue

from django.conf import settings
from django.core.mail import EmailMessage
from django.core.mail.backends.base import BaseEmailBackend
from django.db import Error, connection

from allocation.mail import pacing, smtp
from allocation.mail.faults import SENDING_ERRORS, Fault, Kind, fault_of

logger = logging.getLogger(__name__)

RETRY_SECONDS = 5.0
_MOST_WAITING = 1000
_Code = tuple[float, EmailMessage]
"""When it was asked for, and its message."""


class EmailBackend(BaseEmailBackend):
    def send_messages(self, email_messages: Sequence[EmailMessage]) -> int:
        for message in email_messages:
            with suppress(Full):
                _asked_for().put_nowait((time.monotonic(), message))
        return len(email_messages)


@cache  # one sender for each process, started on first use and so after any fork
def _asked_for() -> "Queue[_Code]":
    asked: Queue[_Code] = Queue(_MOST_WAITING)
    threading.Thread(target=_keep_sending, args=[asked], name="codes", daemon=True).start()
    return asked


def _keep_sending(asked: "Queue[_Code]") -> None:
    waiting: list[_Code] = []
    logged = ""
    while True:
        with suppress(Empty):
            waiting.append(asked.get(timeout=RETRY_SECONDS if waiting else None))
        waiting += [asked.get() for _ in range(asked.qsize())]
        oldest = time.monotonic() - settings.ACCOUNT_LOGIN_BY_CODE_TIMEOUT
        waiting = [code for code in waiting[-_MOST_WAITING:] if code[0] > oldest]
        try:
            fault = _send(waiting) if waiting else None
        except Exception:  # the sender must outlive any one message
            logger.exception("Could not send a sign-in message")
            del waiting[:1]
            continue
        if fault and fault.cause != logged:
            logger.warning("Could not send a sign-in message: %s", fault.cause)
        logged = fault.cause if fault and waiting else ""
        if fault and fault.kind in (Kind.BUSY, Kind.THROTTLED):
            with suppress(Error):
                pacing.give_way_to_codes()
            connection.close()


def _send(waiting: list[_Code]) -> Fault | None:
    """Takes out those that went, or never will. Gives the last fault."""
    fault = None
    try:
        with smtp.connected() as server:
            for code in list(waiting):
                try:
                    server.send_messages([code[1]])
                except SENDING_ERRORS as error:
                    fault = fault_of(error)
                    if fault.kind is Kind.LATER:
                        continue
                    if fault.kind is not Kind.FINAL:
                        break
                waiting.remove(code)
    except SENDING_ERRORS as error:
        return fault_of(error)
    return fault
