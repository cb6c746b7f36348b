"""Keeping an old round's figures, and nobody's name."""

import random
from collections.abc import Iterator
from functools import partial
from typing import Any

from django.db import connection

from allocation.common import audit
from allocation.common.locking import record_change
from allocation.domain.snapshot import load_snapshot
from allocation.domain.text import id_key, quoted
from allocation.imports.uploading import forget_imports
from allocation.models import (
    Choice,
    Document,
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
from allocation.personal_data.closing import Job, Plan, closed_off
from allocation.personal_data.erasing import SPARE_KEY, make_nameless, require_no_run
from allocation.personal_data.frozen import StandIns, marks_in_order_only, plain_labels, rewrite
from allocation.personal_data.leftovers import clear_leftovers, delete_unused_accounts
from allocation.personal_data.mentions import ERASED, Mentions, hide_everywhere
from allocation.personal_data.subjects import names_and_addresses
from allocation.site.sqlite.turns import delete_in_turns, in_turns, turn, update_in_turns

_KEPT_OF_A_STUDENT = (Choice, Ranking, Pin, Veto, SignOff, Outcome, DraftMarker, PublishedMarker)
"""Anything else that belongs to one, now or in a later version, goes with their row."""
_BEYOND_ANY_KEY = 10**15


def anonymise(round_: Round) -> None:
    with closed_off(round_, Job.ANONYMISE, partial(_plan, round_)) as plan:
        carry_out(round_, plan)


def _plan(round_: Round) -> Plan:
    """All that is drawn by lot, or read from rows that will be changed. It is kept as JSON."""
    require_no_run(round_)
    own = dict(round_.projects.exclude(own_idea=None).values_list("pk", "title"))
    students = list(round_.students.values_list("pk", "extra", "joint_application"))
    marks = {pk: extra.get(round_.order_column, "") for pk, extra, _ in students}
    labels = {pk: label for pk, _, label in students}
    return {
        "terms": [*_names_and_addresses(round_), *own.values()],
        "own_projects": list(own),
        "students": list(_draw_ids(round_, "student").items()),
        "lecturers": list(_draw_ids(round_, "lecturer").items()),
        "marks": list(marks_in_order_only(marks).items()),
        "labels": list(plain_labels(labels, labels).items()),
    }


def carry_out(round_: Round, plan: Plan) -> None:
    """If it is cut short, it can start again with the same plan."""
    students, lecturers = dict(plan["students"]), dict(plan["lecturers"])
    mentions = Mentions(plan["terms"])
    _drop_writing(round_, plan["own_projects"])
    update_in_turns(round_.lecturers.all(), key=SPARE_KEY)
    in_turns(
        list(round_.lecturers.values_list("pk", flat=True)),
        lambda keys: make_nameless(round_.lecturers.filter(pk__in=keys), lecturers),
    )
    update_in_turns(Outcome.objects.filter(student__round=round_, lecturer=None), lecturer_name="")
    _replace_students(round_, students, dict(plan["marks"]), dict(plan["labels"]))
    own = set(plan["own_projects"])
    _rewrite_runs(round_, StandIns(students, lecturers, own, mentions.hide, everyone=True))
    hide_everywhere(round_, mentions)
    delete_unused_accounts()
    with turn():
        round_.guidance, round_.project_columns = "", []
        round_.contact, round_.shown_columns, round_.hidden_project_columns = "", [], []
        round_.extra_columns = [round_.order_column] if round_.order_column else []
        round_.closed_for = None
        audit.log(round_, "Anonymised the round")
        record_change(round_)
        clear_leftovers()


def _drop_writing(round_: Round, own_projects: list[int]) -> None:
    with turn():
        round_.publications.update(message="", lecturer_message="")
        round_.runs.update(name="")
    delete_in_turns(round_.uploads.all())
    with turn():
        forget_imports(round_)
    update_in_turns(round_.projects.filter(pk__in=own_projects), title=ERASED)
    update_in_turns(round_.projects.all(), description="", extra={})
    for rows in (round_.audit_entries, round_.mails, round_.former_names):
        delete_in_turns(rows.all())
    for model in (ProjectProposal, StudentProposal):
        delete_in_turns(model.objects.filter(lecturer__round=round_))
    delete_in_turns(Document.objects.filter(student__round=round_))
    for decided in (Pin, Veto, DraftMarker, PublishedMarker):
        update_in_turns(decided.objects.filter(student__round=round_), reason="")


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


def _replace_students(
    round_: Round, new_ids: dict[int, str], marks: dict[int, str], labels: dict[int, str]
) -> None:
    """With new rows in the order of the new ids, because the old order is the class list's."""

    def replace(old: list[Student]) -> None:
        created = Student.objects.bulk_create(
            Student(
                round=round_,
                code=new_ids[each.pk],
                key=id_key(new_ids[each.pk]),
                programme=each.programme,
                withdrawn=each.withdrawn,
                joint_application=labels.get(each.pk, ""),
                preferences_source=each.preferences_source,
                extra={round_.order_column: marks[each.pk]} if each.pk in marks else {},
            )
            for each in old
        )
        keys = [(after.pk, before.pk) for before, after in zip(old, created, strict=True)]
        for model in _KEPT_OF_A_STUDENT:
            _copy_rows(model, keys)
        Student.objects.filter(pk__in=[each.pk for each in old]).only("pk").delete()

    waiting = round_.students.filter(pk__in=list(new_ids))
    update_in_turns(waiting, key=SPARE_KEY)
    in_turns(sorted(waiting, key=lambda student: new_ids[student.pk]), replace)


def _copy_rows(model: Any, new_and_old_students: list[tuple[int, int]]) -> None:
    if not model.objects.filter(student__in=[old for _, old in new_and_old_students]).exists():
        return
    meta, quote = model._meta, connection.ops.quote_name
    others = (each for each in meta.concrete_fields if each.name not in ("id", "student"))
    table, columns = quote(meta.db_table), ", ".join(quote(each.column) for each in others)
    with connection.cursor() as cursor:
        cursor.executemany(
            f"INSERT INTO {table} (student_id, {columns}) "
            f"SELECT %s, {columns} FROM {table} WHERE student_id = %s ORDER BY id",
            new_and_old_students,
        )


def _rewrite_runs(round_: Round, stand_ins: StandIns) -> None:
    now = dict(round_.students.values_list("code", "pk"))
    # Those who were removed get keys that no row can have, the same in every snapshot.
    everyone = sorted(set(stand_ins.students.values()))
    keys = {id_: key for key, id_ in enumerate(everyone, _BEYOND_ANY_KEY)} | now
    noted = Round.even_closed.filter(pk=round_.pk, closed_for__isnull=False)
    progress = noted.values_list("closed_for", flat=True).first() or {}
    waiting = round_.snapshots.filter(pk__gt=progress.get("last_snapshot", 0)).order_by("pk")
    for pk in list(waiting.values_list("pk", flat=True)):
        snapshot = round_.snapshots.get(pk=pk)
        others = rewrite(snapshot, stand_ins)
        snapshot.rows["students"] = {id_: keys.get(id_, 0) for id_ in snapshot.rows["students"]}
        with turn():
            for row in [snapshot, *others]:
                row.save()
            noted.update(closed_for=progress | {"last_snapshot": pk})  # it must not be done twice
