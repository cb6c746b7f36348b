"""The catalogue on a student's page. Each part is rendered once, for all who would see the same."""

from collections.abc import Collection, Container, Iterable, Mapping
from typing import Any

from django.http import HttpRequest
from django.utils.safestring import SafeString

from allocation.catalogue.browsing import Listing
from allocation.models import Student
from allocation.site.rendering.csrf import token_for
from allocation.site.rendering.fragments import fragment

_USUAL_QUERY = 40  # characters


def catalogue_html(
    request: HttpRequest,
    student: Student,
    listing: Listing,
    offers: Iterable[Mapping[str, Any]],
    *,
    is_open: bool,
    listed: Container[int],
    shortlist: Collection[int],
) -> SafeString:
    rows = []
    for offer in offers:
        pk = offer["card"].pk
        own: dict[str, Any] = {
            "can_add": is_open and not offer["why_not"],
            "listed": (pk,) if pk in listed else (),
            "shortlist": (pk,) if pk in shortlist else (),
        }
        rows.append(fragment("preferences/_offer.html", {"student": student.pk}, **offer, **own))
    gaps = {
        "student": student.pk,
        "csrf_token": token_for(request),
        "rows": SafeString("".join(rows)),
        **listing.filters,
    }
    return fragment(
        "preferences/_catalogue.html",
        gaps,
        is_rare=bool(listing.outline.q) or len(listing.outline.query) > _USUAL_QUERY,
        listing=listing.outline,
        filters=tuple(name for name, options in listing.filters.items() if options),
        shortlisted=len(shortlist),
    )
