"""A round's rows -> round data."""

from collections import defaultdict
from typing import Any

from django.db.models import QuerySet

from allocation.common.locking import cohort_order_of, reading
from allocation.common.publications import outcomes_in_force
from allocation.domain.fields import own_fields_of
from allocation.domain.round_data import (
    LecturerData,
    PinData,
    ProjectData,
    RoundData,
    StudentData,
    Willingness,
    tiers_by_score,
)
from allocation.models import (
    Choice,
    CoSupervisor,
    MarkingPreference,
    Pin,
    Ranking,
    Round,
    SignOff,
    Veto,
)

_PAIR = ("student__code", "project__code")


def load_round(round_: Round, *, with_preferences: bool = True) -> RoundData:
    """The data as of `round_.revision`, which this refreshes. The query count is fixed."""
    with reading(round_):
        lecturers = _rows(round_.lecturers.all(), LecturerData)
        projects = _rows(
            round_.projects.all(),
            ProjectData,
            lecturer="lecturer__code",
            shares="share",
            is_own_idea="own_idea",
        )
        students = _rows(round_.students.all(), StudentData)
        further = CoSupervisor.objects.filter(project__round=round_)
        further_rows = list(further.values_list("project", "lecturer", "share"))
        # By key and not by id: these two are the long ones, and a join doubles their time.
        choices = Choice.objects.filter(student__round=round_).order_by("pk")
        choice_rows = list(
            choices.values_list("student", "project", "tier") if with_preferences else ()
        )
        rankings = Ranking.objects.filter(lecturer__round=round_)
        ranking_rows = list(
            rankings.values_list("lecturer", "student", "rank") if with_preferences else ()
        )
        pins = list(Pin.objects.filter(student__round=round_).values_list(*_PAIR, "reason"))
        vetoes = list(Veto.objects.filter(student__round=round_).values_list(*_PAIR, "reason"))
        answers = SignOff.objects.filter(project__round=round_, project__needs_sign_off=True)
        answer_rows = list(answers.values_list("student", "project", "agreed"))
        restricted = {
            pk for pk, row in projects.items() if row["programmes"] or row["needs_sign_off"]
        }
        placed = outcomes_in_force(round_).values_list("student", "project")
        published = [row for row in placed if row[1] in restricted] if restricted else []
        wishes = MarkingPreference.objects.filter(lecturer__round=round_)
        marking = list(wishes.values_list("lecturer", "project", "willingness"))

    for student, project, agreed in answer_rows:
        students[student].setdefault("sign_offs", {})[projects[project]["id"]] = agreed
    for student, project in published:
        students[student]["published_on"] = projects[project]["id"]
    for row in projects.values():
        row.update(co_supervisors=(), shares=(row["shares"],), is_own_idea=bool(row["is_own_idea"]))
    for project, lecturer, share in further_rows:
        projects[project]["co_supervisors"] += (lecturers[lecturer]["id"],)
        projects[project]["shares"] += (share,)
    chosen = defaultdict(list)
    for student, project, tier in choice_rows:
        chosen[student].append((projects[project]["id"], tier))
    ranks: dict[int, dict[str, int]] = defaultdict(dict)
    for lecturer, student, rank in ranking_rows:
        ranks[lecturer][students[student]["id"]] = rank
    return RoundData(
        lecturers={
            row["id"]: LecturerData(**row, ranks=ranks[pk]) for pk, row in lecturers.items()
        },
        projects={row["id"]: ProjectData(**row) for row in projects.values()},
        students={
            row["id"]: StudentData(**row, choices=tiers_by_score(chosen[pk]))
            for pk, row in students.items()
        },
        extra_columns=tuple(round_.extra_columns),
        project_columns=tuple(round_.project_columns),
        cohort_order=cohort_order_of(round_),
        silence_declines=round_.silence_declines,
        pins={student: PinData(project, reason) for student, project, reason in pins},
        vetoes={(student, project): reason for student, project, reason in vetoes},
        marking={
            (lecturers[lecturer]["id"], projects[project]["id"]): Willingness(word)
            for lecturer, project, word in marking
        },
    )


def _rows(rows: QuerySet[Any], record_type: type, **links: str) -> dict[int, dict[str, Any]]:
    """By primary key, the arguments for each record. `links` name further ones by lookup."""
    own = own_fields_of(record_type)
    lookups = {"id": "code", **{field.name: field.name for field in own}, **links}
    found = {
        pk: dict(zip(lookups, values, strict=True))
        for pk, *values in rows.values_list("pk", *lookups.values())
    }
    for field in own:
        name, load = field.name, field.kind.load
        for row in found.values():
            row[name] = load(row[name])
    return found
