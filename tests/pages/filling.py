"""A page's forms, as a browser would send them."""

from dataclasses import dataclass, field
from html.parser import HTMLParser
from urllib.parse import urljoin

_TYPED = {"text", "search", "email"}


@dataclass
class Form:
    action: str
    is_post: bool
    values: dict = field(default_factory=dict)
    typed: list = field(default_factory=list)
    """The names of the fields that take free text."""


class _Forms(HTMLParser):
    def __init__(self, address):
        super().__init__()
        self.address, self.forms = address, []
        self._form = self._select = self._textarea = None

    def handle_starttag(self, tag, attrs):
        attrs = dict(attrs)
        name, value = attrs.get("name"), attrs.get("value") or ""
        if tag == "form":
            action = urljoin(self.address, attrs.get("action", ""))
            self._form = Form(action, attrs.get("method") == "post")
            self.forms.append(self._form)
        elif self._form is None or "disabled" in attrs:
            return
        elif tag == "select":
            self._select = name
        elif tag == "option" and self._select:
            if "selected" in attrs or self._select not in self._form.values:
                self._form.values[self._select] = [value]
        elif tag == "textarea":
            self._textarea = name
            self._form.values[name] = [""]
            self._form.typed.append(name)
        elif tag == "input" and name:
            kind = attrs.get("type", "text")
            if kind in ("checkbox", "radio"):
                if "checked" in attrs:
                    self._form.values.setdefault(name, []).append(value or "on")
            elif kind != "file":
                self._form.values.setdefault(name, []).append(value)
            if kind in _TYPED:
                self._form.typed.append(name)

    def handle_data(self, data):
        if self._textarea:
            self._form.values[self._textarea][0] += data

    def handle_endtag(self, tag):
        if tag in ("form", "select", "textarea"):
            setattr(self, f"_{tag}", None)


def forms_in(text, address):
    parser = _Forms(address)
    parser.feed(text)
    return parser.forms


class OpenPage:
    """The edit form of a page that stays open until it is sent, and is then shown again."""

    def __init__(self, client, address):
        self._client, self._address = client, address
        self._read(client.get(address))

    def _read(self, reply):
        (form,) = (each for each in forms_in(reply.text, self._address) if "shown" in each.values)
        self.values = {name: [text.lstrip("\n") for text in v] for name, v in form.values.items()}

    def send(self, **typed):
        reply = self._client.post(self._address, self.values | typed)
        if reply.status_code == 200:
            self._read(reply)
        return reply
