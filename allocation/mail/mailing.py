"""Sending the outbox. It is safe in several workers at once: each claims one row at a time."""

import smtplib
from collections.abc import Iterator
from contextlib import suppress
from datetime import timedelta
from email.utils import parseaddr

from django.conf import settings
from django.core.mail import EmailMessage, get_connection
from django.core.mail.backends.base import BaseEmailBackend
from django.db.models import F, QuerySet
from django.utils import timezone
from django.utils.crypto import salted_hmac

from accounts.models import User
from allocation.access import links
from allocation.access.coordinators import in_charge_of
from allocation.common.locking import locked
from allocation.common.queueing import enqueue
from allocation.domain.text import clean_line
from allocation.mail.outbox import full_text
from allocation.models import Mail
from allocation.site.celery import SEND_MAIL

PAUSES = [timedelta(seconds=each) for each in (10, 30, 60, 300, 900, 1800, *[3600] * 23)]
"""After each failed attempt: about a day in all."""
_CLAIM = timedelta(minutes=2)  # after this, a sender that died has its message taken over
_READ_AHEAD = 10  # few, so that an address corrected a moment ago is still seen


def _due() -> QuerySet[Mail]:
    return Mail.objects.filter(status=Mail.Status.WAITING, due_at__lte=timezone.now())


def queue_due_mail() -> None:
    if settings.SENDS_MAIL and _due().exists():
        enqueue(SEND_MAIL)


def send_due_mail() -> None:
    if not settings.SENDS_MAIL or not _due().exists():
        return
    connection = get_connection()
    try:
        connection.open()
    except OSError as error:  # smtplib's errors are of this kind too
        for attempts in set(_due().values_list("attempts", flat=True)):
            _defer(_due().filter(attempts=attempts), attempts + 1, _described(error))
        return
    try:
        for mail in _claimed_one_by_one():
            if not _send(mail, connection):
                break  # the connection is spent; housekeeping queues the rest again
    finally:
        with suppress(OSError):
            connection.close()


def _claimed_one_by_one() -> Iterator[Mail]:
    related = ("round", "student", "lecturer")
    order = ("-is_urgent", "pk")
    while mails := list(_due().select_related(*related).order_by(*order)[:_READ_AHEAD]):
        for mail in mails:
            row = _due().filter(pk=mail.pk, attempts=mail.attempts)
            if row.update(attempts=F("attempts") + 1, due_at=timezone.now() + _CLAIM, error=""):
                mail.attempts += 1
                yield mail


def _send(mail: Mail, connection: BaseEmailBackend) -> bool:
    """Whether the connection can still be used."""
    row, person = Mail.objects.filter(pk=mail.pk), mail.recipient
    if not links.is_address(person.email):
        problem = "There is no usable email address. Correct it, then try again."
        row.update(status=Mail.Status.FAILED, error=problem)
        return True
    if not isinstance(person, User) and person.invited_email != person.email.lower():
        with locked(mail.round):
            person.refresh_from_db()
            links.invite([person])
    try:
        connection.send_messages([_message(mail)])
    except (OSError, ValueError) as error:
        if isinstance(error, ValueError) or _is_final_refusal(error):
            row.update(status=Mail.Status.FAILED, error=_described(error))
            return True
        _defer(row, mail.attempts, _described(error))
        return isinstance(error, smtplib.SMTPRecipientsRefused)
    row.update(status=Mail.Status.SENT, sent_at=timezone.now())
    return True


def _message(mail: Mail) -> EmailMessage:
    # The same at every attempt, so mail programs drop the twin of one sent just before a crash.
    identity = salted_hmac("placewell.mail", f"{mail.pk}:{mail.created_at}", algorithm="sha256")
    domain = parseaddr(settings.DEFAULT_FROM_EMAIL)[1].rpartition("@")[2] or "localhost"
    coordinators = in_charge_of(mail.round).values_list("user__email", flat=True)
    return EmailMessage(
        mail.subject,
        full_text(mail),
        to=[mail.recipient.email],
        reply_to=list(coordinators),
        headers={
            "Message-ID": f"<{identity.hexdigest()[:32]}@{domain}>",
            "Auto-Submitted": "auto-generated",
        },
    )


def _defer(mails: QuerySet[Mail], attempts: int, error: str) -> None:
    if attempts > len(PAUSES):
        mails.update(status=Mail.Status.FAILED, attempts=attempts, error=error)
    else:
        mails.update(due_at=timezone.now() + PAUSES[attempts - 1], attempts=attempts, error=error)


def _is_final_refusal(error: Exception) -> bool:
    if isinstance(error, smtplib.SMTPRecipientsRefused):
        return all(code >= 500 for code, _ in error.recipients.values())
    return isinstance(error, smtplib.SMTPDataError) and error.smtp_code >= 500


def _described(error: Exception) -> str:
    if isinstance(error, smtplib.SMTPRecipientsRefused):
        code, said = next(iter(error.recipients.values()))
    elif isinstance(error, smtplib.SMTPResponseException):
        code, said = error.smtp_code, error.smtp_error  # type: ignore[assignment]
    elif isinstance(error, ValueError):
        return "The address cannot be used in a mail. Correct it, then try again."
    else:
        return clean_line(f"The mail server could not be reached: {error}")
    words = said.decode(errors="replace") if isinstance(said, bytes) else said
    return clean_line(f"The mail server refused it: {code} {words}")[:500]
