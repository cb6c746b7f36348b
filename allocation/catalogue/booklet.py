"""The projects on offer as one file that needs nothing else, for a course page or to print."""

from collections import defaultdict
from collections.abc import Sequence
from html import escape

from django.template.loader import get_template, render_to_string
from django.utils import timezone
from django.utils.safestring import SafeString, mark_safe

from allocation.catalogue.cards import Card, catalogue_of, spellings
from allocation.common.listing import natural
from allocation.models import Round
from allocation.roster.known_projects import known_in

_last_articles: dict[str, str] = {}
"""Those of the last booklet, each under all that its card holds, so none can be out of date."""


def booklet_of(round_: Round) -> str:
    cards = catalogue_of(round_).cards
    offered = sorted(
        (cards[pk] for pk in known_in(round_).open_to_anyone()),
        key=lambda card: (natural(card.lead), card.supervisors[0].pk, natural(card.code)),
    )
    # Thousands of links, which a template takes too long to write one by one.
    contents = (f"<li>{_link(card, card.name)} · {escape(card.detail)}</li>" for card in offered)
    context = {
        "round": round_,
        "count": len(offered),
        "contents": mark_safe("\n".join(contents)),
        "articles": _articles(offered),
        "index": _index(offered),
        "now": timezone.now(),
    }
    return render_to_string("catalogue/booklet.html", context)


def _link(card: Card, text: str) -> str:
    return f'<a href="#project-{card.pk}">{escape(text)}</a>'


def _articles(cards: Sequence[Card]) -> SafeString:
    global _last_articles
    template, known = get_template("catalogue/_article.html"), _last_articles
    _last_articles = articles = {
        (key := repr(card)): known.get(key) or template.render({"card": card}) for card in cards
    }
    return mark_safe("".join(articles.values()))


def _index(cards: Sequence[Card]) -> list[tuple[str, SafeString]]:
    links = defaultdict(list)
    for card in cards:
        for tag in {each.casefold() for each in card.tags}:
            links[tag].append(_link(card, card.code))
    tags = spellings(tag for card in cards for tag in card.tags)
    return [(tag, mark_safe("; ".join(links[tag.casefold()]))) for tag in tags]
