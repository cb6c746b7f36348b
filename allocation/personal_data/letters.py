"""The people whom other people's mail is about."""

import re
from collections.abc import Collection, Iterator

from allocation.models import Round

# How Placewell 0.1, which kept no `about`, began a line to a lecturer about a student.
_OLD_OPENING = r"^(.{{1,300}}?) \(({ids})\)(?:: | asks you )"


def named_in_mail(round_: Round) -> Iterator[tuple[str, int, str, str]]:
    """Each one's role, primary key, id and name, as they were when the mail was written."""
    for about in round_.mails.exclude(about=[]).values_list("about", flat=True).iterator():
        yield from map(tuple, about)


def labels_in_old_mail(round_: Round, ids: Collection[str]) -> Iterator[tuple[str, str]]:
    """(id, name) for each name that stands beside one of these students' ids."""
    opening = re.compile(_OLD_OPENING.format(ids="|".join(map(re.escape, ids))), re.MULTILINE)
    unlinked = round_.mails.filter(about=[]).exclude(lecturer=None)
    for body in unlinked.values_list("body", flat=True).iterator() if ids else ():
        yield from ((code, name) for name, code in opening.findall(body))
