"""`reverse`, without searching the routes again for every link on a page."""

from functools import lru_cache
from typing import Any

from django.urls import get_script_prefix, reverse

_STAND_IN = 918_273_645_546_372_819


def address(route: str, *args: Any) -> str:
    if all(type(each) is int and each >= 0 for each in args):
        return _pattern(get_script_prefix(), route, len(args)).format(*args)
    return reverse(route, args=args)


@lru_cache(maxsize=1024)
def _pattern(prefix: str, route: str, count: int) -> str:
    return reverse(route, args=[_STAND_IN] * count).replace(str(_STAND_IN), "{}")
