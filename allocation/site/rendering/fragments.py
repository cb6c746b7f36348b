"""Pieces of pages that many people are shown, each rendered once in a process."""

from collections.abc import Hashable
from functools import lru_cache

from django.template.loader import render_to_string
from django.utils.safestring import SafeString, mark_safe


@lru_cache(maxsize=10_000, typed=True)
def fragment(template: str, /, **values: Hashable) -> SafeString:
    """The template sees only `values`, so it cannot go stale or show one person another's data.

    Give it nothing that can change, and no time: that would be shown in the first reader's zone.
    """
    return mark_safe(render_to_string(template, values))
