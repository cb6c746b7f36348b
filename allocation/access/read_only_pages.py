"""Taking off a page what a read-only colleague cannot use, so that no template has to.

This is for tidiness alone: `read_only` does the refusing.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from html.parser import HTMLParser
from urllib.parse import urlsplit

from django.urls import Resolver404, resolve
from django.utils.html import format_html

from allocation.access.read_only import is_for_changing

_VOID = {"br", "col", "hr", "img", "input", "link", "meta", "wbr"}
_BOXES = ("input", "select", "textarea")

_Edit = tuple[int, int, str]
"""What to put in place of the text between two offsets."""


@dataclass
class _Element:
    tag: str
    attrs: dict[str, str | None]
    start: int
    inner_start: int
    end: int = 0
    children: list["_Element"] = field(default_factory=list)

    def within(self) -> Iterator["_Element"]:
        for child in self.children:
            yield child
            yield from child.within()

    @property
    def classes(self) -> str:
        return self.attrs.get("class") or ""

    def has_class(self, *names: str) -> bool:
        return not set(names).isdisjoint(self.classes.split())

    @property
    def is_box(self) -> bool:
        return self.tag in _BOXES and self.attrs.get("type") != "hidden"


class _Page(HTMLParser):
    def __init__(self, text: str) -> None:
        super().__init__()
        self._text = text
        self._line_starts = [0, *(found.end() for found in re.finditer("\n", text))]
        self.root = _Element("", {}, 0, 0)
        self._open = [self.root]
        self.feed(text)

    def _offset(self) -> int:
        line, column = self.getpos()
        return self._line_starts[line - 1] + column

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self.handle_startendtag(tag, attrs)
        if tag not in _VOID:
            self._open.append(self._open[-1].children[-1])

    def handle_startendtag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        end = self._offset() + len(self.get_starttag_text() or "")
        self._open[-1].children.append(_Element(tag, dict(attrs), self._offset(), end, end))

    def handle_endtag(self, tag: str) -> None:
        if self._open[-1].tag == tag:
            self._open.pop().end = self._text.index(">", self._offset()) + 1


def without_controls(text: str) -> str:
    """A template marks anything else that should go with `data-changes`."""
    parts, at = [], 0
    for start, end, replacement in _edits(_Page(text).root, is_posted=False):
        parts += [text[at:start], replacement]
        at = end
    return "".join([*parts, text[at:]])


def _edits(parent: _Element, *, is_posted: bool) -> Iterator[_Edit]:
    for each in parent.children:
        if each.has_class("top-bar", "demo-bar"):  # signing out is for everyone
            continue
        posts = each.attrs.get("method") == "post" or "hx-post" in each.attrs
        is_dead_link = each.tag == "a" and _leads_to_a_change(each.attrs.get("href") or "")
        is_action = each.has_class("button", "danger") or parent.has_class("actions")
        if (
            "data-changes" in each.attrs
            or (posts and _only_asks(each))
            or (each.tag == "button" and (is_posted or posts or "form" in each.attrs))
            or (is_dead_link and (is_action or parent.tag in ("nav", "td")))
        ):
            yield each.start, each.end, ""
        elif is_dead_link:  # in a sentence, which needs its words
            yield each.start, each.inner_start, format_html('<a class="{}">', each.classes)
        elif each.is_box and is_posted:
            after_name = each.start + len(f"<{each.tag}")
            yield after_name, after_name, " disabled"
        else:
            yield from _edits(each, is_posted=is_posted or posts)


def _only_asks(form: _Element) -> bool:
    """It has boxes to fill in, and shows nothing that is stored."""
    inside = list(form.within())
    shows = any(each.tag == "table" or each.attrs.get("name") == "shown" for each in inside)
    return not shows and any(each.is_box for each in inside)


def _leads_to_a_change(address: str) -> bool:
    try:
        return is_for_changing(resolve(urlsplit(address).path).url_name)
    except (Resolver404, ValueError):
        return False
