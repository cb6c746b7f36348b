"""Whole pages that differ little between people, each rendered once for all who see the same.

A page is rendered from stand-ins, which hold only what its `Uses` names. If the template asks
them for more, the page is rendered in the ordinary way, so a `Uses` that falls short costs only
time. Tags that read anything but the context, such as the database, do not belong in such a page.
"""

import logging
from collections.abc import Hashable, Iterable
from functools import lru_cache
from operator import attrgetter
from types import SimpleNamespace
from typing import Any, NamedTuple

from django.conf import settings
from django.contrib.messages import get_messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.template.loader import render_to_string
from django.utils import timezone

from allocation.site.rendering import fragments
from allocation.site.rendering.csrf import token_for

logger = logging.getLogger(__name__)

_NOBODY = SimpleNamespace(is_authenticated=False, is_administrator=False)


class Uses:
    """What a template does with its context. Each is a text of names, such as "round.name"."""

    def __init__(self, *, prints: str = "", tests: str = "", reads: str = "") -> None:
        """It only `prints` some, or puts them in addresses, and `tests` whether others are true.

        Those that it `reads` in any other way must never change, and should be alike for many.
        """
        self.printed = [*prints.split(), "csrf_token", "user"]
        self.tested = tests.split()
        self.read = [*reads.split(), "user.is_authenticated", "user.is_administrator", "messages"]
        self.names = [*self.printed, *self.tested, *self.read]
        self.values_in = attrgetter(*self.names)


class _Message(NamedTuple):
    level_tag: str
    text: str

    def __str__(self) -> str:
        return self.text


def render_shared(
    request: HttpRequest, template: str, context: dict[str, Any], uses: Uses, path: str = ""
) -> HttpResponse:
    """`path` is the request's, if the page needs it, with `fragments.mark(0)` for the first gap."""
    context = context | {
        "csrf_token": token_for(request),
        "user": request.user if request.user.is_authenticated else _NOBODY,
        "messages": tuple(_Message(each.level_tag, str(each)) for each in get_messages(request)),
    }
    values = uses.values_in(SimpleNamespace(**context))
    vague = len(uses.printed) + len(uses.tested)
    key = [True if each else _nothing_like(each) for each in values[:vague]]
    around = (path, timezone.get_current_timezone(), settings.DEMO)
    names = tuple(name for name, value in context.items() if value is not None)
    parts = _parts(template, uses, names, *around, *key, *values[vague:])
    if parts is None:
        return render(request, template, context)
    return HttpResponse(fragments.filled(parts, values[: len(uses.printed)]))


def _nothing_like(value: Any) -> Hashable:
    return value if isinstance(value, Hashable) else ()


@lru_cache(maxsize=512, typed=True)
def _parts(
    template: str, uses: Uses, names: Iterable[str], path: str, _zone: Any, _demo: bool, *key: Any
) -> list[str] | None:
    overreaches: list[str] = []
    context = _StandIn("", overreaches)
    for name in names:
        context._part(name)
    vars(context._part("request")).update({"path": path} if path else {})
    for at, (name, value) in enumerate(zip(uses.names, key, strict=True)):
        *owners, last = name.split(".")
        owner = context
        for each in owners:
            owner = owner._part(each)
            owner._is_true = True
        if at >= len(uses.printed) + len(uses.tested) or not value:
            vars(owner)[last] = value
        else:
            stand_in = owner._part(last)
            stand_in._is_true = True
            stand_in._text = str(fragments.mark(at)) if at < len(uses.printed) else ""
    values = {name: each for name, each in vars(context).items() if not name.startswith("_")}
    try:
        html = render_to_string(template, values | {"csrf_token": str(values["csrf_token"])})
    except Exception as error:  # the ordinary way will raise it again, if it is the template's
        overreaches.append(type(error).__name__)
    if overreaches:
        logger.debug("%s cannot be shared, because of %s", template, overreaches)
        return None
    return fragments.split(html)


class _StandIn:
    """It notes, and does not raise, since templates swallow most exceptions."""

    def __init__(self, name: str, overreaches: list[str]) -> None:
        self._name, self._overreaches = name, overreaches
        self._is_true, self._text = False, ""

    def _part(self, name: str) -> Any:
        return vars(self).setdefault(name, _StandIn(f"{self._name}.{name}", self._overreaches))

    def _overreach(self, *_: object) -> Any:
        self._overreaches.append(self._name)
        raise TypeError

    def __getattr__(self, name: str) -> Any:
        if not name.startswith("_"):
            self._overreaches.append(f"{self._name}.{name}")
        raise AttributeError(name)

    def __bool__(self) -> bool:
        return self._is_true or self._overreach()

    def __str__(self) -> str:
        return self._text or self._overreach()

    __eq__ = __lt__ = __gt__ = __le__ = __ge__ = __hash__ = _overreach
    __len__ = __iter__ = __contains__ = __int__ = __float__ = _overreach
