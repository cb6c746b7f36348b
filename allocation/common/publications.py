"""Which publication is in force."""

from allocation.models import Publication, Round


def current_publication(round_: Round) -> Publication | None:
    return round_.publications.first()
