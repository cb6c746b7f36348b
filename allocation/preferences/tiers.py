"""A ranked list as HTML. A template's loops would cost more than the rest of a student's page."""

from collections.abc import Iterable, Sequence

from django.utils.safestring import SafeString

from allocation.site.rendering.fragments import fragment


def tiers_html(tiers: Iterable[Sequence[SafeString]]) -> SafeString:
    """From each entry's own."""
    return SafeString(
        "".join(
            fragment(
                "preferences/_tier.html",
                {"entries": SafeString("".join(tier))},
                number=number,
                is_tied=len(tier) > 1,
            )
            for number, tier in enumerate(tiers, 1)
        )
    )
