"""The catalogue's rows. Each is rendered once, for all the students who would see the same."""

import secrets
from collections.abc import Container, Iterable, Mapping
from typing import Any

from django.utils.safestring import SafeString, mark_safe

from allocation.models import Student
from allocation.site.rendering.addresses import address
from allocation.site.rendering.fragments import fragment

# In place of the student's key in addresses. No page shows it, so nobody's text can hold it.
_ANYONE = 10**30 + secrets.randbelow(10**30)


def offers_html(
    student: Student,
    offers: Iterable[Mapping[str, Any]],
    *,
    is_open: bool,
    listed: Container[int],
    shortlist: Container[int],
) -> SafeString:
    addresses = {
        "student": _ANYONE,
        "catalogue_url": address("student_choose", _ANYONE),
        "shortlist_url": address("student_shortlist", _ANYONE),
    }
    rows = []
    for offer in offers:
        pk = offer["card"].pk
        own = {
            "can_add": is_open and not offer["why_not"],
            "listed": (pk,) if pk in listed else (),
            "shortlist": (pk,) if pk in shortlist else (),
        }
        rows.append(fragment("preferences/_offer.html", **offer, **own, **addresses))
    return mark_safe("".join(rows).replace(str(_ANYONE), str(student.pk)))
