"""Tags that give addresses. `url` takes the place of Django's, and does the same sooner."""

from django import template
from django.template import Context, defaulttags
from django.template.base import Parser, TextNode, Token
from django.utils.text import unescape_string_literal

from allocation.site.rendering import bundles
from allocation.site.rendering.addresses import address

register = template.Library()


class _AddressNode(defaulttags.URLNode):
    def render(self, context: Context) -> str:
        keys = [each.resolve(context) for each in self.args]
        if self.kwargs or self.asvar or any(type(each) is not int for each in keys):
            return super().render(context)
        return address(self.view_name.resolve(context), *keys)


@register.tag
def url(parser: Parser, token: Token) -> template.Node:
    usual = defaulttags.url(parser, token)
    return _AddressNode(usual.view_name, usual.args, usual.kwargs, usual.asvar)


@register.tag
def bundle(parser: Parser, token: Token) -> template.Node:
    """`{% bundle 'site.css' %}`, which is worked out as the template is read."""
    _, name = token.split_contents()
    return TextNode(bundles.address_of(unescape_string_literal(name)))
