"""Who a request is about. Old runs may know them by another id, or outlive their row."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from allocation.domain.round_data import labelled
from allocation.domain.snapshot import load_snapshot
from allocation.domain.text import id_key
from allocation.models import Participant, Round, Snapshot
from allocation.personal_data.letters import labels_in_old_mail, named_in_mail

ROLES = ("student", "lecturer")


@dataclass
class Subject:
    round: Round
    role: str
    code: str
    row: Participant | None
    """None if they have been removed."""
    keys: set[int] = field(default_factory=set)
    """Primary keys: several, if they were removed and added again."""
    labels: set[tuple[str, str]] = field(default_factory=set)
    """Every (id, name) that they have had."""
    emails: set[str] = field(default_factory=set)

    def __str__(self) -> str:
        names = [self.row.name] if self.row else sorted(name for _, name in self.labels)
        return labelled(names[-1], self.code)

    @property
    def table(self) -> str:
        return f"{self.role}s"

    def ids_in(self, snapshot: Snapshot) -> list[str]:
        return [id_ for id_, pk in snapshot.rows[self.table].items() if pk in self.keys]


@dataclass(frozen=True)
class _Sighting:
    role: str
    pk: int
    code: str
    name: str
    email: str


def find_subjects(round_: Round, sought: str) -> list[Subject]:
    """By a whole id, email address or name."""
    sightings = set(_sightings(round_))
    matches = {
        (each.role, each.pk): each.code
        for each in sightings
        if sought and id_key(sought) in map(id_key, (each.code, each.name, each.email))
    }
    found = {}
    for (role, pk), code in sorted(matches.items()):
        row = getattr(round_, f"{role}s").filter(pk=pk).first()
        subject = _subject(round_, role, row.code if row else code, sightings)
        found[role, id_key(subject.code)] = subject
    return list(found.values())


def subject_for(round_: Round, role: str, code: str) -> Subject | None:
    subject = _subject(round_, role, code, set(_sightings(round_)))
    return subject if subject.keys else None


def _subject(round_: Round, role: str, code: str, sightings: set[_Sighting]) -> Subject:
    people = getattr(round_, f"{role}s")
    row = people.filter(key=id_key(code)).first()
    subject = Subject(round_, role, row.code if row else code, row, {row.pk} if row else set())
    present = set(people.values_list("pk", flat=True))
    in_role = [each for each in sightings if each.role == role]
    subject.keys |= {
        each.pk for each in in_role if each.pk not in present and id_key(each.code) == id_key(code)
    }
    for each in in_role:
        if each.pk in subject.keys:
            subject.labels.add((each.code, each.name))
            subject.emails.add(each.email.lower())
    if row:
        subject.emails.add(row.invited_email)
    if role == "student":
        subject.labels.update(labels_in_old_mail(round_, {code for code, _ in subject.labels}))
    subject.emails.discard("")
    return subject


def _sightings(round_: Round) -> Iterator[_Sighting]:
    for role in ROLES:
        for values in getattr(round_, f"{role}s").values_list("pk", "code", "name", "email"):
            yield _Sighting(role, *values)
    for snapshot in round_.snapshots.iterator(1):
        data = load_snapshot(snapshot.content)
        for role in ROLES:
            people: dict[str, Any] = getattr(data, f"{role}s")
            for code, pk in snapshot.rows[f"{role}s"].items():
                yield _Sighting(role, pk, code, people[code].name, people[code].email)
    for named in named_in_mail(round_):
        yield _Sighting(*named, "")
    for role in ROLES:
        edits = round_.audit_entries.filter(action__startswith=f"Edited {role} ", detail__gt="")
        for pk, detail in edits.exclude(**{role: None}).values_list(role, "detail"):
            if changed := re.search("(?:^|; )id: (.+?) → ", detail):
                yield _Sighting(role, pk, changed[1], "", "")
    # Someone removed before any run is left only in the audit log, and has no key.
    for pk, action in round_.audit_entries.filter(action__startswith="Removed ").values_list(
        "pk", "action"
    ):
        if removed := re.fullmatch("Removed (student|lecturer) (.+)", action):
            yield _Sighting(removed[1], -pk, removed[2], "", "")
