"""Django's templates, but what a page showed is freed as soon as it has been rendered.

A context and its layers refer to each other. A large round's data would otherwise wait for the
garbage collector, in the middle of someone's next page.
"""

from typing import Any

from django.http import HttpRequest
from django.template import TemplateDoesNotExist
from django.template.backends import django
from django.template.context import make_context
from django.utils.safestring import SafeString


class Templates(django.DjangoTemplates):
    def get_template(self, template_name: str) -> Any:
        found: Any = super().get_template(template_name)
        return _Template(found.template, self)


class _Template(django.Template):
    def render(self, context: Any = None, request: HttpRequest | None = None) -> SafeString:
        backend: Any = self.backend
        layers = make_context(context, request, autoescape=backend.engine.autoescape)
        try:
            return self.template.render(layers)
        except TemplateDoesNotExist as error:
            django.reraise(error, backend)
            raise
        finally:
            layers.dicts.clear()
