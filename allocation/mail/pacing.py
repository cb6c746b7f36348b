"""What may be sent now. Nobody sleeps on a limit: the task ends, and housekeeping queues it again.

The state is in the cache's table, which every process shares.
"""

from dataclasses import dataclass
from datetime import datetime, timedelta

from django.conf import settings
from django.core.cache import cache
from django.utils import timezone

from allocation.mail.faults import Fault, Kind
from allocation.models import Mail

_MINUTE, _DAY = timedelta(minutes=1), timedelta(days=1)
# What a mailing may use of each limit. The rest is for sign-in codes and receipts.
_SHARE_OF_A_MINUTE, _SHARE_OF_A_DAY = 2 / 3, 0.9
_BREATH = timedelta(seconds=10)
_QUOTA_PAUSE = timedelta(minutes=15)  # a day's quota comes back bit by bit
_LEARNED_FOR = timedelta(hours=1)
_FEWEST_TO_LEARN_FROM = 6  # with fewer, something else is using the same account
_EVERYTHING, _MAILINGS, _LEARNED = "mail-paused", "mailings-paused", "mail-per-minute"


@dataclass(frozen=True)
class Pause:
    reason: str
    holds_urgent_mail: bool = False


def current_pause() -> Pause | None:
    state = cache.get_many([_EVERYTHING, _MAILINGS, _LEARNED])
    if reason := state.get(_EVERYTHING):
        return Pause(reason, holds_urgent_mail=True)
    if reason := state.get(_MAILINGS):
        return Pause(reason)
    per_minute = min(filter(None, (settings.EMAIL_PER_MINUTE, state.get(_LEARNED))), default=0)
    for limit, span, share, unit in (
        (per_minute, _MINUTE, _SHARE_OF_A_MINUTE, "minute"),
        (settings.EMAIL_PER_DAY, _DAY, _SHARE_OF_A_DAY, "day"),
    ):
        if limit and _sent_since(timezone.now() - span) >= limit * share:
            return Pause(f"The mail server takes about {limit:,} messages a {unit}.")
    return None


def heed(fault: Fault) -> None:
    """Call when the server has named a limit. Too many connections need only that one be closed."""
    if fault.kind is Kind.QUOTA:
        _keep(_EVERYTHING, str(fault), _QUOTA_PAUSE)
    elif fault.kind is Kind.THROTTLED:
        _keep(_EVERYTHING, fault.cause, _BREATH)
        _keep(_MAILINGS, fault.cause, _MINUTE)
        if (sent := _sent_since(timezone.now() - _MINUTE)) >= _FEWEST_TO_LEARN_FROM:
            _keep(_LEARNED, sent, _LEARNED_FOR)


def give_way_to_codes() -> None:
    if not cache.has_key(_EVERYTHING):  # a longer pause stands
        _keep(_EVERYTHING, "Sign-in codes are going first.", _BREATH)


def end_pause() -> None:
    cache.delete_many([_EVERYTHING, _MAILINGS])


def _keep(key: str, value: object, span: timedelta) -> None:
    cache.set(key, value, span.total_seconds())


def _sent_since(moment: datetime) -> int:
    return Mail.objects.filter(status=Mail.Status.SENT, sent_at__gt=moment).count()
