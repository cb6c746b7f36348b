"""Pieces of pages that many people are shown, each rendered once in a process."""

import re
import secrets
from collections.abc import Hashable, Iterable, Mapping
from functools import lru_cache
from html import escape

from django.template.loader import render_to_string
from django.utils.safestring import SafeString

# A gap is marked by a number, so that it can be a key in an address. No page ever shows one, so
# nobody's text can hold it.
_MARK = 10**30 + secrets.randbelow(10**30)
_GAP = re.compile(rf"{_MARK}(\d\d)")


def fragment(
    template: str, gaps: Mapping[str, object], /, *, is_rare: bool = False, **values: Hashable
) -> SafeString:
    """The template sees nothing else, so it cannot go stale or show one person another's data.

    It is rendered once for each set of `values`, which must never change, and hold no time.
    `gaps` are filled in afterwards, escaped: the template may print them, but not test or filter.
    One that `is_rare` is not kept.
    """
    parts = (_parts.__wrapped__ if is_rare else _parts)(template, tuple(gaps), **values)
    return SafeString(filled(parts, gaps.values()))


def mark(position: int) -> int:
    return _MARK * 100 + position


def split(html: str) -> list[str]:
    """Text, and the positions of the gaps between, in turn."""
    return _GAP.split(html)


def filled(parts: list[str], gaps: Iterable[object]) -> str:
    texts = [each if type(each) is SafeString else escape(str(each)) for each in gaps]
    parts = parts.copy()
    parts[1::2] = [texts[int(at)] for at in parts[1::2]]
    return "".join(parts)


@lru_cache(maxsize=8192, typed=True)
def _parts(template: str, gaps: tuple[str, ...], /, **values: Hashable) -> list[str]:
    marks = {name: mark(at) for at, name in enumerate(gaps)}
    return split(render_to_string(template, values | marks))
