"""Times in words, for mail and messages."""

from datetime import datetime
from zoneinfo import ZoneInfo

from django.utils.dateformat import format as format_date

from allocation.models import Round


def when(moment: datetime, round_: Round) -> str:
    local = moment.astimezone(ZoneInfo(round_.time_zone))
    return f"{format_date(local, 'l j F Y, H:i')} ({round_.time_zone.replace('_', ' ')})"
