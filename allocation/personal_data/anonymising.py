"""Keeping an old round's figures, and nobody's name."""

import random
from collections.abc import Iterator
from typing import Any

from allocation.common import audit
from allocation.domain.snapshot import load_snapshot
from allocation.domain.text import id_key, quoted
from allocation.models import (
    Choice,
    DraftMarker,
    Outcome,
    Pin,
    ProjectProposal,
    PublishedMarker,
    Ranking,
    Round,
    SignOff,
    Student,
    StudentProposal,
    Veto,
)
from allocation.personal_data.erasing import make_nameless, rewriting
from allocation.personal_data.frozen import (
    StandIns,
    marks_in_order_only,
    plain_labels,
    rewrite_runs,
)
from allocation.personal_data.mentions import ERASED, Mentions, hide_everywhere
from allocation.personal_data.subjects import ROLES, names_and_addresses
from allocation.stages import scheduling

_KEPT_OF_A_STUDENT = (Choice, Ranking, Pin, Veto, SignOff, Outcome, DraftMarker, PublishedMarker)
"""Anything else that belongs to one, now or in a later version, goes with their row."""
_BATCH = 500
_BEYOND_ANY_KEY = 10**15


def anonymise(round_: Round) -> None:
    with rewriting(round_):
        scheduling.close_everything(round_)
        own = round_.projects.exclude(own_idea=None)
        own_keys = set(own.values_list("pk", flat=True))
        mentions = Mentions([*_names_and_addresses(round_), *own.values_list("title", flat=True)])
        own.update(title=ERASED)
        for rows in (round_.audit_entries, round_.mails, round_.former_names):
            rows.all().delete()
        for model in (ProjectProposal, StudentProposal):
            model.objects.filter(lecturer__round=round_).delete()
        round_.projects.update(description="", extra={})
        round_.publications.update(message="", lecturer_message="")
        round_.runs.update(name="")
        for decided in (Pin, Veto, DraftMarker, PublishedMarker):
            decided.objects.filter(student__round=round_).update(reason="")

        students, lecturers = (_draw_ids(round_, role) for role in ROLES)
        rewrite_runs(round_, StandIns(students, lecturers, own_keys, mentions.hide, everyone=True))
        make_nameless(round_.lecturers.all(), lecturers)
        Outcome.objects.filter(student__round=round_, lecturer=None).update(lecturer_name="")
        _replace_students(round_, students)
        hide_everywhere(round_, mentions)
        round_.guidance, round_.project_columns = "", []
        round_.contact, round_.shown_columns, round_.hidden_project_columns = "", [], []
        round_.extra_columns = [round_.order_column] if round_.order_column else []
        audit.log(round_, "Anonymised the round")


def _names_and_addresses(round_: Round) -> Iterator[str]:
    """And what students wrote for a choice that matched no project, as results quote it."""
    yield from names_and_addresses(round_)
    for snapshot in round_.snapshots.iterator(1):
        data = load_snapshot(snapshot.content)
        for student in data.students.values():
            yield from (quoted(text) for _, text in student.left_out)


def _draw_ids(round_: Round, role: str) -> dict[int, str]:
    """By primary key, for everyone who is or ever was in the round."""
    table = f"{role}s"
    present = dict(getattr(round_, table).values_list("code", "pk"))
    same_as = {pk: pk for pk in present.values()}
    for rows in round_.snapshots.values_list("rows", flat=True):
        together = set(rows[table].values())  # two that were merged later are still two here
        for code, pk in rows[table].items():  # one who was removed and added again is one person
            same_as.setdefault(pk, pk if present.get(code) in together else present.get(code, pk))
    people = list(set(same_as.values()))
    random.SystemRandom().shuffle(people)
    width = len(str(len(people)))
    ids = {pk: f"{role}-{number:0{width}}" for number, pk in enumerate(people, start=1)}
    return {pk: ids[person] for pk, person in same_as.items()}


def _replace_students(round_: Round, new_ids: dict[int, str]) -> None:
    """With new rows in the order of the new ids, because the old order is the class list's."""
    old = sorted(round_.students.all(), key=lambda student: new_ids[student.pk])
    kept: list[list[Any]] = [
        list(model.objects.filter(student__round=round_)) for model in _KEPT_OF_A_STUDENT
    ]
    column = round_.order_column
    marks = marks_in_order_only({each.pk: each.extra.get(column, "") for each in old})
    labels = {each.pk: each.joint_application for each in old}
    labels = plain_labels(labels, labels)
    round_.students.all().delete()
    created = Student.objects.bulk_create(
        (
            Student(
                round=round_,
                code=new_ids[each.pk],
                key=id_key(new_ids[each.pk]),
                programme=each.programme,
                withdrawn=each.withdrawn,
                joint_application=labels.get(each.pk, ""),
                preferences_source=each.preferences_source,
                extra={column: marks[each.pk]} if each.pk in marks else {},
            )
            for each in old
        ),
        _BATCH,
    )
    new_keys = {before.pk: after.pk for before, after in zip(old, created, strict=True)}
    for rows in filter(None, kept):
        for row in rows:
            row.pk, row.student_id = None, new_keys[row.student_id]
        type(rows[0]).objects.bulk_create(sorted(rows, key=lambda row: row.student_id), _BATCH)

    now = {student.code: student.pk for student in created}
    # Those who were removed get keys that no row can have, the same in every snapshot.
    gone = {id_: key for key, id_ in enumerate(sorted(set(new_ids.values())), _BEYOND_ANY_KEY)}
    for snapshot in round_.snapshots.defer("content"):
        keys = snapshot.rows["students"]
        snapshot.rows["students"] = {id_: now.get(id_) or gone.get(id_, 0) for id_ in keys}
        snapshot.save(update_fields=["rows"])
